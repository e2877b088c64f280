"""`epimacro replicate`: published figures beside ours."""
