"""Charts as files, and the script that draws them in a browser.

vl-convert makes both. Its JavaScript engine, V8, aborts the process when it cannot reserve tens of gigabytes of
addresses, so it runs in a process of its own.
"""

import base64
import json
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from epimacro import progress
from epimacro.cache import cache_folder, keep, recall
from epimacro.errors import SolveError
from epimacro.report.vega import Spec

_GLOBALS = "window.vegaEmbed = vegaEmbed; window.vega = vega; window.vegaLite = vegaLite;"


def drawn(charts: Sequence[tuple[str, Spec]]) -> list[bytes]:
    """Each chart's file, from its format ("pdf", "svg" or "png") and its specification."""
    if not charts:
        return []
    files, cause = _rendered(charts)
    if len(files) == len(charts):
        return files
    if cap := _address_space_cap():
        cause = (
            f"drawing them needs more address space, though little memory, than the {cap / 2**30:.0f} GB that "
            "`ulimit -v` allows here. Lift that limit, or copy the results to another machine and export them there"
        )
    raise SolveError(f"cannot export the charts: {cause}. The HTML report and the latex and excel formats still work.")


@cache
def chart_library() -> str:
    """Vega and Vega-Lite as one script. Bundling them takes over a second, so the result is kept."""
    path = cache_folder() / f"chart-library-{version('vl-convert-python')}"
    script = recall(path)
    if script is None:
        files, cause = _rendered([("library", _GLOBALS)])
        if not files:
            raise SolveError(f"cannot make the charts' script: {cause}.")
        keep(path, script := files[0])
    return script.decode().replace("</script", r"<\/script").replace("<!--", r"<\!--")


def _rendered(requests: Sequence[tuple[str, object]]) -> tuple[list[bytes], str]:
    """The files that were made, and why the next was not."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("renderer.py"))]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    files, complaint = [], "no message"
    try:
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=environment
        ) as renderer:
            assert renderer.stdin and renderer.stdout
            with suppress(OSError), renderer.stdin:  # If it has stopped already, its output says why.
                renderer.stdin.write(json.dumps(requests).encode())
            for line in renderer.stdout:
                if line.startswith(b"drawn "):
                    files.append(base64.b64decode(line.removeprefix(b"drawn ")))
                    progress.count(len(files), len(requests))
                elif b"Error" in line or b"Fatal" in line:
                    complaint = line.decode(errors="replace").strip("# \r\n")[:200]
    except OSError as error:
        return [], f"vl-convert could not be started ({error.strerror})"
    return files, f"vl-convert stopped with status {renderer.returncode} ({complaint})"


def _address_space_cap() -> int | None:
    if sys.platform == "win32":
        return None
    import resource

    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    return None if cap == resource.RLIM_INFINITY else cap
