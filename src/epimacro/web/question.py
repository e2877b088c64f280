"""The page's scenario as a question for `compare`."""

from epimacro.models.registry import MODELS, model_for
from epimacro.scenario.resolve import resolve
from epimacro.settings.checking import checked
from epimacro.settings.fields import Settings
from epimacro.settings.tables import Table, plain
from epimacro.studies.compare.question import Lockdown, Shared, comparable
from epimacro.web.fields import Form, fields_for, reworded
from epimacro.web.reproduce import changes_in

_WORDS: dict[str, Form] = {
    "start": {"label": "Lockdown's first day", "description": "By default, the day the outbreak starts."},
    "months": {"label": "Months of lockdown", "description": ""},
    "output_cost": {"label": "Its cost in output", "description": "As a share, with no epidemic: 0.1 is 10%."},
}


class Asked(Settings):
    """What the page keeps under `compare`, beside the scenario's own keys."""

    lockdown: Lockdown = Lockdown()
    match_doubling: bool = True
    """Lengthens or shortens the infection in each model until cases first double as fast as the pathogen's."""
    models: dict[str, bool] = {}  # noqa: RUF012
    """Whether to ask each."""


def question_form(preset: str) -> tuple[list[Form], Table]:
    """Its fields, and their starting values."""
    _, speed, _ = fields_for(Asked, {}, {})
    lockdown = reworded(fields_for(Lockdown, {}, {}), _WORDS)
    models = [
        {"name": name, "label": f"The {model.title}", "type": "switch"}
        | {"description": f"{model.presets[name].label}. The results call it “{name}”.".removeprefix(". ")}
        for name, model in comparable().items()
    ]
    fields = [
        {"name": "lockdown", "label": "The lockdown", "type": "table", "fields": lockdown},
        {"name": "models", "label": "The models to ask", "type": "table", "fields": models},
        speed | {"label": "Start the epidemic at the same speed in every model"},
    ]
    return fields, plain(Asked(models=_usually_asked(preset)))


def question_in(request: Table) -> Table:
    """As a question's file would hold it. The user's place and assumptions go with it, and not the policies."""
    table = {key: value for key, value in request.items() if key != "compare"}
    scenario, asked = resolve(table), checked(Asked, request.get("compare", {}), "compare")
    chosen = _usually_asked(scenario.preset) | asked.models
    changes = changes_in(table, scenario)
    typed = changes.get("parameters", {})
    own = {name: value for name, value in typed.items() if name not in Shared.model_fields}
    question = {
        "country": scenario.country,
        "pathogen": scenario.place.get("pathogen"),
        "with": [name for name, wanted in chosen.items() if wanted and not _always_asked(name)],
        "without": [name for name, wanted in chosen.items() if not wanted and _always_asked(name)],
        "match_doubling": asked.match_doubling,
        "parameters": {name: value for name, value in typed.items() if name not in own},
        "lockdown": plain(asked.lockdown),
        # A paper's parameters mean something else in the neutral preset that `compare` uses.
        "models": {scenario.preset: own} if own and chosen.get(scenario.preset) else None,
        "money": changes.get("money"),
    }
    return {key: value for key, value in question.items() if value}


def _always_asked(name: str) -> bool:
    return any(model.name == name and model.paper for model in MODELS)


def _usually_asked(preset: str) -> dict[str, bool]:
    return {name: _always_asked(name) or name == model_for(preset).name for name in comparable()}
