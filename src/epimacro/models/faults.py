"""Telling an exception in somebody's model from one in epimacro."""

from traceback import walk_tb

from epimacro.models.registry import cause_of, plugins


def plugin_fault(error: BaseException) -> str | None:
    """The exception and the innermost line of a plug-in that it came through, if it came through one."""
    names = {type(model).__module__.partition(".")[0]: model.name for model in plugins()}
    names.pop("__main__", None)  # A script's own lines lead to every exception.
    for frame, line in reversed(list(walk_tb(error.__traceback__))):
        if name := names.get(frame.f_globals.get("__name__", "").partition(".")[0]):
            place = f"in {frame.f_code.co_name}, at line {line} of {frame.f_code.co_filename}"
            return f"the plug-in '{name}' failed {place} ({cause_of(error)})"
    return None
