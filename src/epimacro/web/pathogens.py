"""The form for a pathogen of the user's own."""

from itertools import groupby

from epimacro.data.pathogens import Pathogen, pathogens
from epimacro.settings.tables import for_json, plain
from epimacro.web.fields import Form, fields_for, reworded

_TYPICAL = {"r0": 2.0, "infection_days": 7, "latent_days": 3, "hospital_days": 8, "child_susceptibility": 0.5}
_TYPED = "typed like 0.02 or 2%."
_WORDS: dict[str, Form] = {
    "r0": {"first": True},
    "infection_days": {"first": True},
    "latent_days": {"first": True, "description": "The first of those days, in which it cannot yet be passed on."},
    "fatality": {"first": True, "type": "ages", "description": f"Share of infections that end in death, {_TYPED}"},
    "hospitalisation": {"type": "ages", "description": f"Share of infections that need a hospital, {_TYPED}"},
}


def pathogen_fields() -> list[Form]:
    fields = reworded(fields_for(Pathogen, _TYPICAL, {}), _WORDS)
    return sorted(fields, key=lambda field: field["type"] == "ages")


def shipped_pathogens() -> dict[str, Form]:
    """To start one's own from. Neighbouring ages with the same share are one entry."""

    def joined(shares: dict[int, float]) -> dict[int, float]:
        return {next(ages): share for share, ages in groupby(shares, shares.get) if share is not None}

    return {
        name: for_json({key: joined(value) if isinstance(value, dict) else value for key, value in plain(each).items()})
        for name, each in pathogens().items()
    }
