"""Runs vl-convert as a script, apart from epimacro: `drawing.py` says why.

It reads pairs of a format and a Vega-Lite specification as JSON, and answers each with a line of base64.
"""

import base64
import json
import sys
from collections.abc import Callable
from typing import Any


def main() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    import vl_convert

    draw: dict[str, Callable[[Any], bytes]] = {
        "pdf": vl_convert.vegalite_to_pdf,
        "svg": lambda spec: vl_convert.vegalite_to_svg(spec).encode(),
        "png": lambda spec: vl_convert.vegalite_to_png(spec, scale=2.5),
        # Given a snippet, it bundles without starting V8.
        "library": lambda snippet: vl_convert.javascript_bundle(snippet).encode(),
    }
    for kind, spec in json.load(sys.stdin):
        print("drawn", base64.b64encode(draw[kind](spec)).decode(), flush=True)


if __name__ == "__main__":
    main()
