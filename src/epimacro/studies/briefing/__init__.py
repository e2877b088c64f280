"""The parts that the briefs of several studies share. They are written for a reader who has never seen a scenario."""
