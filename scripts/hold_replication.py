"""Record our own numbers, to which `replicate` holds any figure that differs from its paper.

    epimacro replicate --json > replicated.json
    python scripts/hold_replication.py replicated.json

Run it only once you know why a number has moved, and say why in the commit. Rows that the file lacks, such as those of
--full, are kept.
"""

import csv
import json
import sys
from pathlib import Path

TARGET = Path(__file__).parent.parent / "src" / "epimacro" / "studies" / "replicate" / "earlier.csv"

if __name__ == "__main__":
    summary = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    with TARGET.open(encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    values = {tuple(row[:3]): row[3] for row in rows if not (summary["full"] and row[0] in summary["papers"])}
    for paper, entry in summary["papers"].items():
        held = [each for each in entry["figures"] if each["held"] is not None]
        values |= {(paper, each["topic"], each["name"]): f"{each['held']:.6g}" for each in held}
    with TARGET.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *sorted((*key, each) for key, each in values.items())])
