"""The tables that ship with the package. tables/NOTICE.md credits their sources."""

import csv
from importlib.resources import files


def shipped_rows(name: str) -> list[dict[str, str]]:
    text = files("epimacro.data").joinpath("tables", name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))
