"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import gc
import os
import sys

from epimacro.errors import EpimacroError


def program() -> None:
    """The installed command: `main`, in a process that is ours to tune."""
    # Our matrices are tiny. A pool of BLAS threads would only compete with our own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects that never die, and searching them for garbage slows the start and the exit.
    gc.set_threshold(50_000)
    try:
        main()
    finally:
        gc.freeze()


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    from epimacro.cli.commands import app

    try:
        # On Windows the arguments would be expanded to file names, though `*` means every column or row.
        app(prog_name="epimacro", windows_expand_args=False)
    except EpimacroError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except MemoryError:
        print("Error: out of memory. Use a smaller grid, fewer points or fewer --workers.", file=sys.stderr)
        sys.exit(3)
    except Exception as error:
        from epimacro.models.faults import plugin_fault

        if not (fault := plugin_fault(error)):
            raise
        print(f"Error: {fault}. For the traceback, make the same call from Python.", file=sys.stderr)
        sys.exit(3)
