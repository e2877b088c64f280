"""The page's choices and forms, from the same declarations that check a scenario file."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from epimacro._version import __version__
from epimacro.data.countries import countries
from epimacro.data.pathogens import Pathogen, pathogens
from epimacro.errors import InputError
from epimacro.models.registry import DEFAULT_PRESET, FIRST_PRESET, AnyModel, model_for, model_of_preset
from epimacro.scenario.currency import currency_of
from epimacro.scenario.inherited import Inherited
from epimacro.scenario.resolve import AnyScenario, resolve, search_of
from epimacro.scenario.writing import given
from epimacro.settings.checking import checked
from epimacro.settings.describe import Kind, fields_of, kind_of
from epimacro.settings.fields import BASELINE, Settings
from epimacro.settings.money import Currency, Dollars, Money, converted
from epimacro.settings.search import BaseSearch
from epimacro.settings.tables import Table, for_json, plain
from epimacro.studies.briefing.options import labels_of
from epimacro.web.fields import Form, fields_for, reworded
from epimacro.web.pathogens import pathogen_fields, shipped_pathogens
from epimacro.web.question import question_form
from epimacro.web.sliders import scaled

# The names that mean the same in every model.
_FIRST_PARAMETERS = ("r0", "initial_infected_share", "vaccine_months", "value_of_life")
_TYPICAL = {"r0": 2.0, "value_of_life": 1e7}
_NEW_MONTHS = 6
_AMOUNTS = Kind(tuple[Dollars, ...], ())
_NEW_TRIGGER = {"signal": "infected_pct", "on": 1, "off": 0.2}
_FEW_FIELDS = 6
_TRIGGER_WORDS: dict[str, Form] = {
    "signal": {"label": "What to watch", "description": "It is looked at about once a week.", "type": "signal"},
    "on": {"label": "Switch on above", "description": ""},
    "off": {"label": "Switch off below", "description": ""},
    "min_weeks": {"label": "Least weeks between switches", "description": ""},
    "delay_days": {"label": "Days by which the data lag", "description": ""},
}


def choices(start: Table) -> Form:
    presets = {
        name: {"model": model.title, "title": preset.title, "label": preset.label or preset.title}
        | {"paper": bool(model.paper and not preset.country)}
        for name, model in sorted(model_of_preset().items(), key=lambda item: item[0] != FIRST_PRESET)
        for preset in [model.presets[name]]
    }
    return {
        "version": __version__,
        "start": {"preset": DEFAULT_PRESET if start else FIRST_PRESET} | start,
        "presets": presets,
        "countries": {code: each.name for code, each in sorted(countries().items(), key=lambda item: item[1].name)},
        "pathogens": shipped_pathogens(),
    }


def form(request: Table) -> Form:
    """The fields of the request's model, and their values before the user changes any."""
    scenario, complete = _starting_point(request)
    model = model_for(scenario.preset)
    parameters = plain(scenario.parameters)
    search = _defaults(model.search)
    with suppress(InputError):  # With no figure for the country's income, the ranges of money stay as they are.
        search = plain(search_of(scenario))
    policies = {name: given(each) for name, each in scenario.policies.items() if name != BASELINE}
    parameter_fields = fields_for(model.parameters, _TYPICAL | parameters, {})
    policy_fields = _policy_fields(model, policies, search)
    search_fields = fields_for(model.search, search, {})
    if not complete:
        _leave_blank(_lacking(request), parameters, parameter_fields)
    doubtful: dict[str, Form] = {each.name: {"label": each.title} for each in model.uncertain(scenario.parameters)}
    parameter_fields, main = reworded(parameter_fields, doubtful), {*_FIRST_PARAMETERS, *doubtful}
    question_fields, question = question_form(scenario.preset)
    few = len(parameter_fields) <= _FEW_FIELDS
    _put_first(parameter_fields, lambda field: few or field["name"] in main)
    _put_first(search_fields, lambda field: field["name"] not in BaseSearch.model_fields)
    if (currency := _currency_of(request)) and currency.typed:
        parameters, search = currency.as_typed(parameters, model.parameters), currency.as_typed(search, model.search)
        policies = {name: currency.as_typed(each, model.policy) for name, each in policies.items()}
        for field in (each for each in policy_fields if "new" in each):
            field["new"] = currency.as_typed({field["name"]: field["new"]}, model.policy)[field["name"]]
        _in_local_money([*parameter_fields, *policy_fields, *search_fields], currency)
    return for_json(
        {
            "complete": complete,
            "searchable": model.search.families is not BaseSearch.families,
            "values": {"preset": scenario.preset, **scenario.place}
            | {"parameters": parameters, "policies": policies, "search": search, "compare": question},
            "labels": labels_of(scenario),
            "from_pathogen": _from_pathogen(scenario.preset),
            "epidemic_parameters": model.epidemic_parameters,
            "own_place": {name: getattr(model.presets[scenario.preset], name) for name in ("country", "pathogen")},
            "fields": {
                "pathogen": pathogen_fields(),
                "compare": question_fields,
                "parameters": parameter_fields,
                "policy": policy_fields,
                "search": search_fields,
                # Changing amounts_in would change the meaning of every amount that is already on the page.
                "money": [
                    field for field in fields_for(Money, {"price_level": 1}, {}) if field["name"] != "amounts_in"
                ],
            },
        }
    )


def _from_pathogen(preset: str) -> list[str]:
    """The parameters that are a pathogen's figures under the same name."""
    inputs = Inherited.of(preset, None, next(iter(pathogens()))).inputs
    return [name for name in Pathogen.model_fields if name in inputs]


def _currency_of(request: Table) -> Currency | None:
    with suppress(InputError):
        inherited = Inherited.of(request.get("preset", DEFAULT_PRESET), request.get("country"))
        return currency_of(inherited, checked(Money, request.get("money") or {}, "money"))
    return None


def _in_local_money(fields: Iterable[Form], currency: Currency) -> None:
    """Restate each field that holds an amount, with the values and limits that it offers."""
    for field in fields:
        inner = [*field.get("fields", ()), *([field["entry"]] if "entry" in field else ())]
        _in_local_money(inner, currency)
        if field.get("money"):
            field["currency"], field["allowed"] = currency.code, f"an amount in {currency.code}"
            field["slider"] = field["slider"] and scaled(field["slider"], currency.per_dollar)
            field["most"] = field["most"] and field["most"] * currency.per_dollar
        if field.get("money") or field.get("entry", {}).get("money"):
            field["description"] = re.sub("[Dd]ollars", currency.code, field.get("description", ""))
            field["default"] = converted(field.get("default"), _AMOUNTS, currency.from_dollars)


def _starting_point(request: Table) -> tuple[AnyScenario, bool]:
    """And whether it is for the place asked. A faulty scenario needs a form too, in which to mend it."""

    def only(*names: str) -> Table:
        return {name: request[name] for name in ("preset", *names) if name in request}

    place, mended = only("country", "pathogen"), only("country", "pathogen", "parameters", "money")
    attempts: list[Table] = [place, mended, mended | {"policies": {}}]
    for attempt in attempts:
        with suppress(InputError):
            return resolve(attempt), True
    with suppress(InputError):
        return resolve(only("country")), False
    return resolve(only()), False


def _lacking(request: Table) -> list[str]:
    """The keys of the setting that the request's place cannot supply."""
    try:
        resolve({name: request[name] for name in ("preset", "country", "pathogen", "parameters") if name in request})
    except InputError as error:
        return list(error.field) if "country" in request else []
    return []


def _leave_blank(keys: list[str], values: Table, fields: list[Form]) -> None:
    """Another country's figure would pass for this one's."""
    for field in fields:
        if keys == ["parameters", field["name"]]:
            field["default"] = values[field["name"]] = None


def _defaults(table: type[Settings]) -> Table:
    return plain({field.path[0]: field.default for field in fields_of(table) if len(field.path) == 1})


def _put_first(fields: list[Form], matters: Callable[[Form], bool]) -> None:
    for field in fields:
        field["first"] = matters(field)
    fields.sort(key=lambda field: not field["first"])


def _policy_fields(model: AnyModel, policies: Table, search: Table) -> list[Form]:
    """Each instrument also has `new`, the values with which it is added to a policy."""
    examples: Table = {}
    for name, instrument in _instruments(model, policies):
        if not instrument.keys() & {"schedule", "trigger"} and "months" not in examples.get(name, {}):
            examples[name] = {key: value for key, value in instrument.items() if key != "start"}
    tables = [name for name, field in model.policy.model_fields.items() if kind_of(field).table]
    fields = fields_for(
        model.policy, {name: examples.get(name, {}) | {"trigger": _NEW_TRIGGER} for name in tables}, search
    )
    for field in (each for each in fields if each["type"] == "table"):
        _complete(field, examples.get(field["name"]), search)
    # A new policy starts with the first instrument, so that must be one that the model's presets use.
    uses = Counter(name for name, _ in _instruments(model, {}))
    first = next((field["name"] for field in fields if field["type"] == "table"), "")
    return fields if uses[first] else sorted(fields, key=lambda field: -uses[field["name"]])


def _instruments(model: AnyModel, policies: Table) -> Iterator[tuple[str, Table]]:
    """The scenario's own, which are in its country's money, and then those of the model's neutral presets."""
    neutral = [policy for preset in model.presets.values() if preset.country for policy in preset.policies.values()]
    for policy in (*policies.values(), *neutral):
        yield from ((name, value) for name, value in policy.items() if isinstance(value, dict))


def _complete(instrument: Form, example: Table | None, search: Table) -> None:
    fields = {field["name"]: field for field in instrument["fields"]}
    levels = [name for name, each in fields.items() if each["type"] == "number" and each["optional"]]
    if example is None:
        example = {name: (fields[name]["slider"] or {"high": 2})["high"] / 2 for name in levels[:1]}
        example |= {"months": _NEW_MONTHS} if "months" in fields else {}
    instrument["new"] = example
    for name, field in fields.items():
        # An optional number that the example lacks is another way to state the instrument, and would clash with it.
        searched = name in search and field["type"] == "number" and not field["optional"]
        field["first"] = name in example or name == "months" or searched
    if "schedule" in fields:
        fields["schedule"]["replaces"] = [
            name for name in (*levels, "start", "fade_months", "trigger") if name in fields
        ]
    if "schedule" in fields and "trigger" in fields:
        fields["trigger"] |= {"new": _NEW_TRIGGER, "replaces": ["fade_months"], "type": "trigger"}
        fields["trigger"]["description"] = "Switches it on and off by the state of the epidemic."
        fields["trigger"]["fields"] = reworded(fields["trigger"]["fields"], _TRIGGER_WORDS)
    else:  # A trigger works by writing a schedule.
        instrument["fields"] = [field for field in instrument["fields"] if field["name"] != "trigger"]
