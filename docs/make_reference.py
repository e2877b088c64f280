"""Write docs/reference/ from the models' own field descriptions. Run it with `make docs`."""

from pathlib import Path

from epimacro.models.registry import MODELS, AnyModel
from epimacro.scenario.writing import inline
from epimacro.settings.describe import fields_of
from epimacro.settings.fields import Settings
from epimacro.settings.tables import plain

FOLDER = Path(__file__).parent / "reference"


def _table(settings: type[Settings]) -> str:
    rows = ["| Key | Default | Allowed | Meaning |", "|---|---|---|---|"]
    for field in fields_of(settings):
        default = plain(field.default)
        shown = f"{default:.10g}" if isinstance(default, float) else "" if default is None else inline(default)
        allowed = field.kind.allowed.split(" with ")[0]
        cells = [f"`{'.'.join(field.path)}`", f"`{' '.join(shown.split())}`" if shown else "", allowed]
        rows.append("| " + " | ".join([*cells, field.description.replace("|", r"\|")]) + " |")
    return "\n".join(rows)


def page(model: AnyModel) -> str:
    tables = {"parameters": model.parameters, "policies.NAME": model.policy, "search": model.search}
    opening = (
        f"<!-- Made by `make docs`. Edit the field descriptions in the source instead. -->\n"
        f"# Settings of the `{model.name}` model\n\n"
        f"[The model](../models/{model.name}.md) explains them, and [Scenarios](../scenarios.md) the file. "
        "A preset may change the defaults; `epimacro init PRESET` shows its values."
    )
    return "\n\n".join([opening, *(f"## `[{name}]`\n\n{_table(table)}" for name, table in tables.items())]) + "\n"


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for each in MODELS:
        (FOLDER / f"{each.name}.md").write_text(page(each), encoding="utf-8")
