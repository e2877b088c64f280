"""Charts in the layout of a paper's figures. `epimacro replicate` gives them their names."""

from collections.abc import Mapping

import pandas as pd

from epimacro.exhibits import Chart

Lines = Mapping[str, "pd.Series[float]"] | Mapping[tuple[str, str], "pd.Series[float]"]
"""Each line by its colour's label, or by its colour's and its dash's."""


def panels(
    drawn: Mapping[str, Lines], caption: str = "", *, x: str = "Date", log: bool = False, shared: str = ""
) -> Chart:
    """A panel for each title, which holds the unit. A line's index runs along `x`.

    `shared` is the title of one y axis for all panels. By default each has its own.
    """
    y = shared or ("Value" if len(drawn) > 1 else next(iter(drawn)))
    frames = []
    for title, lines in drawn.items():
        for key, line in lines.items():
            labels = dict(zip(("Line", "Style"), (key,) if isinstance(key, str) else key, strict=False))
            shown = line[line >= 1] if log else line.dropna()
            frames.append(pd.DataFrame({"Panel": title, **labels, x: shown.index, y: shown.to_numpy(float)}))
    frame = pd.concat([each for each in frames if len(each)], ignore_index=True)
    return Chart(
        "",
        "",
        frame,
        x,
        y,
        color="Line" if frame["Line"].nunique() > 1 else None,
        dash="Style" if "Style" in frame else None,
        panel="Panel" if len(drawn) > 1 else None,
        own_scales=not shared,
        log_y=log,
        caption=caption,
    )
