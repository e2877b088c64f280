"""A table of settings as the fields of a form, from the same declarations that check a scenario file."""

import datetime as dt
from collections.abc import Mapping
from typing import Any, Literal, get_args, get_origin

from epimacro.policy.instrument import Instrument
from epimacro.settings.describe import Kind, fields_of
from epimacro.settings.fields import Settings
from epimacro.settings.money import rescaled
from epimacro.settings.tables import Table, plain
from epimacro.web.sliders import slider

Form = dict[str, Any]

_SIMPLE = {int: "number", float: "number", bool: "switch", dt.date: "date", str: "text"}


def fields_for(table: type[Settings], typical: Mapping[str, Any], search: Table) -> list[Form]:
    """`typical` values and the ranges of the `search` decide how far each slider goes."""
    fields = []
    for field in fields_of(table):
        if len(field.path) == 1:
            name, default = field.path[0], plain(field.default)
            fields.append(
                {
                    "name": name,
                    "label": _label(name),
                    "description": field.description,
                    "default": default,
                    "optional": default is None and not table.model_fields[name].is_required(),
                    **_shape(name, field.kind, typical.get(name, default), search),
                }
            )
    # What an instrument does comes before when it does it.
    timing = Instrument.model_fields if issubclass(table, Instrument) else {}
    return sorted(fields, key=lambda field: field["name"] in timing)


def reworded(fields: list[Form], words: Mapping[str, Form]) -> list[Form]:
    """With other labels or descriptions, by name, where a file's own would puzzle someone at the page."""
    return [field | words.get(field["name"], {}) for field in fields]


def _shape(name: str, kind: Kind, typical: Any, search: Table) -> Form:
    shape: Form = {"allowed": kind.allowed}
    if kind.table:
        return shape | {"type": "table", "fields": fields_for(kind.table, typical or {}, search)}
    if get_origin(kind.base) is Literal:
        return shape | {"type": "choice", "choices": list(get_args(kind.base))}
    if (entry := kind.child(0)) is None:
        shape["type"] = _SIMPLE.get(kind.base, "text")
        if shape["type"] == "number":
            searched = search[name][-1] if isinstance(search.get(name), list) else 0
            shape |= {"slider": slider(name, kind, typical, searched), "money": rescaled(1, kind, 2) == 2}
            shape["most"] = kind.limit("le")
        return shape
    if get_origin(kind.base) is dict:
        form = "mapping"
    else:
        form = "rows" if entry.table else "list" if get_args(kind.base)[-1] is ... else "range"
    return shape | {"type": form, "entry": _shape(name, entry, None, {})}


def _label(name: str) -> str:
    return name.replace("_pct", " (%)").replace("_", " ").capitalize().replace("Gdp", "GDP").replace("gdp", "GDP")
