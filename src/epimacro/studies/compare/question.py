"""The question that `epimacro compare` puts to every model, and each model's scenario for it."""

import datetime as dt
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Self

from pydantic import Field, create_model, model_validator

from epimacro.data.countries import country_named
from epimacro.data.pathogens import pathogen_from
from epimacro.errors import EpimacroError, InputError, shorten, suggest
from epimacro.models.protocol import Model
from epimacro.models.registry import MODELS, AnyModel, all_models, broken_plugins, model_of_preset
from epimacro.paths import given_path
from epimacro.scenario.reading import read_file
from epimacro.scenario.resolve import AnyScenario, Override, Source, resolve
from epimacro.scenario.writing import inline
from epimacro.settings.checking import checked
from epimacro.settings.fields import Date, Number, Settings, Whole
from epimacro.settings.scenario import FORMAT
from epimacro.settings.tables import Table, assign, plain

_CALENDAR = ("start_date", "output_days")
_WRITTEN_IF_SET = ("with", "match_doubling", "money")
# A class cannot declare a field whose name is a keyword.
_WITH: dict[str, Any] = {"with": (tuple[str, ...], ())}


class Shared(Settings):
    """The parameters that mean the same in every model. One that is not set keeps each preset's value."""

    initial_infected_share: Number = Field(0.001, ge=0, le=0.5)
    start_date: Date = dt.date(2030, 1, 1)
    output_days: Whole = Field(730, ge=1, le=3650)
    r0: Number | None = Field(None, ge=0, le=20)
    vaccine_months: Number | None = Field(None, gt=0)
    value_of_life: Number | None = Field(None, gt=0)


class Lockdown(Settings):
    start: Date | None = None
    months: Number = Field(3, gt=0, le=36)
    output_cost: Number = Field(0.1, ge=0, lt=1)
    """The share of output that it costs on impact, with no epidemic."""


class Question(Settings):
    format: Whole = Field(FORMAT, ge=1, le=FORMAT)
    country: object = "USA"
    pathogen: object = "covid-19"
    without: tuple[str, ...] = ()
    match_doubling: bool = False
    """Whether to move each model's length of infection until its epidemic first doubles as the pathogen's does."""
    parameters: Shared = Shared()
    lockdown: Lockdown = Lockdown()
    models: dict[str, Table] = Field(default_factory=dict)
    """Parameters for one model alone, by its name."""
    money: Table = Field(default_factory=dict)
    """As in a scenario."""

    @property
    def start(self) -> dt.date:
        """The lockdown's first day."""
        return self.lockdown.start or self.parameters.start_date

    @model_validator(mode="after")
    def _starts_in_the_window(self) -> Self:
        first = self.parameters.start_date
        last = first + dt.timedelta(self.parameters.output_days - 1)
        if not first <= self.start <= last:
            raise ValueError(
                f"lockdown.start = {self.start} must lie between the outbreak, {first}, and the last day on which "
                f"output is measured, {last}. parameters.start_date moves the outbreak"
            )
        return self

    @property
    def added(self) -> tuple[str, ...]:
        """The models named by `with`."""
        return getattr(self, "with", ())

    @property
    def asked(self) -> list[AnyModel]:
        """The papers' models, and any other only by name, so that a question's answer outlasts new models."""
        offered = (model for name, model in comparable().items() if _is_usual(model) or name in self.added)
        return [model for model in offered if model.name not in self.without]

    def spelt_out(self) -> Table:
        table = {key: value for key, value in plain(self).items() if value or key not in _WRITTEN_IF_SET}
        table["lockdown"] = {"start": self.start} | table["lockdown"]
        return table

    def to_toml(self) -> str:
        """A file that asks the same question again."""
        table = self.spelt_out()
        blocks: dict[str, Table] = {
            name: table.pop(name) for name in ("parameters", "lockdown", "money") if name in table
        }
        blocks |= {f"models.{name}": own for name, own in table.pop("models").items()}
        texts = [_assignments(table), *(f"[{name}]\n{_assignments(each)}" for name, each in blocks.items())]
        return "# Run it with: epimacro compare FILE\n" + "\n".join(texts)


def comparable() -> dict[str, AnyModel]:
    """The models that have a neutral preset and a lockdown."""
    return {
        name: model
        for name, model in model_of_preset().items()
        if name == model.name and type(model).lockdown is not Model.lockdown
    }


def _is_usual(model: AnyModel) -> bool:
    return model in MODELS and bool(model.paper)


def question_from(source: Source | None, overrides: Iterable[Override] = ()) -> Question:
    """`source` is a file, the tables that it would hold, or None for the default question."""
    table = _read(source)
    for keys, value in overrides:
        assign(table, keys, plain(value))
    table |= {key: [table[key]] for key in ("with", "without") if isinstance(table.get(key), str)}
    _refuse_misplaced(table)
    try:
        question = checked(create_model("Question", __base__=Question, **_WITH), table, "")
    except InputError as error:
        raise InputError(str(error).removeprefix(": "), field=error.field) from None
    _check_models(question)
    pathogen = pathogen_from(question.pathogen)
    written = pathogen.name if isinstance(question.pathogen, str) else plain(pathogen)
    return question.model_copy(update={"country": country_named(question.country).code, "pathogen": written})


def scenario_for(question: Question, model: AnyModel, changes: Table | None = None) -> AnyScenario:
    """The model's neutral preset, with no policy yet."""
    known = model.parameters.model_fields
    shared = {name: value for name, value in plain(question.parameters).items() if name in known}
    table = {"preset": model.name, "country": question.country, "pathogen": question.pathogen, "policies": {}}
    table |= {"money": question.money} if question.money else {}
    layers = shared, question.models.get(model.name, {}), changes or {}
    return resolve(table, [override for layer in layers for override in _paths(layer, ["parameters"])])


def as_asked(text: str, model: AnyModel, question: Question) -> str:
    """A model's message, with its parameters named as a question sets them."""
    return re.sub(r"\bparameters\.(\w+)", lambda match: ".".join(_keys_of(match[1], model, question)), text)


@contextmanager
def naming(model: AnyModel, question: Question, solving: bool = False) -> Iterator[None]:
    """Reword a model's errors for a question."""
    try:
        yield
    except EpimacroError as error:
        text, field = as_asked(str(error), model, question), error.field
        if field[:1] == ("parameters",) and field[1:]:
            field = (*_keys_of(field[1], model, question), *field[2:])
        if solving:
            text += f" This model's own parameters are set as models.{model.name}.NAME."
        if len(question.asked) > 2:
            flags = " ".join(f"--without {name}" for name in (*question.without, model.name))
            text += f" To go on without it, use {flags}."
        raise type(error)(f"model '{model.name}': {text}", field=field) from None


def _keys_of(parameter: str, model: AnyModel, question: Question) -> tuple[str, ...]:
    shared = parameter in Shared.model_fields and parameter not in question.models.get(model.name, {})
    return ("parameters", parameter) if shared else ("models", model.name, parameter)


def _read(source: Source | None) -> Table:
    if source is None or isinstance(source, Mapping):
        return plain(source or {})
    if not isinstance(source, str | os.PathLike) or not (path := given_path(source, "question")).is_file():
        raise InputError(
            f"{shorten(source, 200)} is not a file. `compare` takes a question's file, or nothing: it always uses "
            "every model's neutral preset."
        )
    return read_file(path)


def _refuse_misplaced(table: Table) -> None:
    if "preset" in table or "policies" in table:
        raise InputError(
            "a question has no preset or policies: it puts one [lockdown] to every model's neutral preset. "
            "Use `epimacro run` for one model's scenario."
        )
    for name, kind in (("parameters", Shared), ("lockdown", Lockdown)):
        for key in table.keys() & kind.model_fields.keys():
            raise InputError(f"{key} is not a known key here. Did you mean '{name}.{key}'?")
    parameters = table.get("parameters")
    for key in parameters.keys() - Shared.model_fields.keys() if isinstance(parameters, dict) else ():
        owners = [name for name, model in comparable().items() if key in model.parameters.model_fields]
        if owners := [name for name in owners if _is_usual(comparable()[name])] or owners:
            places = " or ".join(f"models.{name}.{key}" for name in owners)
            raise InputError(f"parameters.{key} is not shared by the models. Set {places}.", field=("parameters", key))


def _check_models(question: Question) -> None:
    known = comparable()
    for field, names in (("with", question.added), ("without", question.without), ("models", question.models)):
        for name in (name for name in names if name not in known):
            if any(name == model.name for model in all_models()):
                reason = "which has no neutral preset or no lockdown to compare. Leave it out."
            else:
                reason = " ".join([f"which is not a model. {suggest(name, known)}", *broken_plugins().values()])
            raise InputError(f"{field} names {shorten(name)}, {reason}", field=[field])
    for model in question.asked:
        if "initial_infected_share" not in model.parameters.model_fields:
            raise InputError(
                f"with names '{model.name}', which has no parameter initial_infected_share, so its lockdown cannot be "
                "tried with no epidemic. Leave it out.",
                field=["with"],
            )
    if len(question.asked) < 2:
        raise InputError(
            f"without = {list(question.without)} leaves fewer than two models to compare.", field=["without"]
        )
    for name, own in question.models.items():
        for key in own.keys() & _CALENDAR:
            message = f"models.{name}.{key} must be the same in every model. Set parameters.{key}."
            raise InputError(message, field=("models", name, key))


def _paths(table: Table, above: list[str]) -> Iterator[Override]:
    """One override a value, so that each can reach inside a preset's table or list."""
    for key, value in table.items():
        yield from _paths(value, [*above, str(key)]) if isinstance(value, dict) else [([*above, str(key)], value)]


def _assignments(table: Table) -> str:
    return "".join(f"{key} = {inline(value)}\n" for key, value in table.items())
