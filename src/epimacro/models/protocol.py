"""What a model must offer. Nothing outside a model's folder knows more of it than this.

Importing a model must stay cheap, because every command does it: its methods import numba, pandas
and the like when they are called.
"""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, Literal, Protocol, TypeVar

from epimacro.data.place import Input, Place
from epimacro.errors import InputError, shorten
from epimacro.exhibits import Section
from epimacro.models.alternative import Alternative
from epimacro.models.fitting import Recipe
from epimacro.models.published import Finding, Lab
from epimacro.models.uncertain import Uncertain
from epimacro.results.outcome import Outcome, Overview
from epimacro.settings.checking import checked
from epimacro.settings.fields import BASELINE, BasePolicy, Settings
from epimacro.settings.scenario import ParametersT, PolicyT, Scenario
from epimacro.settings.search import BaseSearch
from epimacro.settings.tables import defaults_of, merged, plain

if TYPE_CHECKING:
    import xarray as xr
    from numpy.typing import ArrayLike

    from epimacro.results.run import Solved

AnyPolicy = TypeVar("AnyPolicy", contravariant=True)
Accuracy = Literal["screening", "coarse", "quick", "tight", "fine"]


@dataclass(frozen=True)
class Preset:
    """Starting values, written as a scenario file would hold them.

    Args:
        title: A sentence for `epimacro list`.
        parameters: Those that differ from their defaults.
        policies: Each policy's table, by its name. `Dollars` are American, and are scaled to a country's income.
        home: The country that the paper describes, and so the source of whatever `localise` leaves alone.
        country: The one that it moves to by default. A neutral preset names one, and a paper's does not.
        pathogen: Likewise, its disease.
        label: A few words for the live page's menu. By default, the title.
    """

    title: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    policies: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    home: str = "USA"
    country: str | None = None
    pathogen: str | None = None
    label: str = ""


class Economy(Protocol[AnyPolicy]):
    """A calibrated model that knows its no-policy baseline.

    It is shared between threads and sent to other machines, so it never changes and can be pickled.
    """

    @property
    def overview(self) -> Overview: ...

    def evaluate(self, policy: AnyPolicy) -> Outcome:
        """Raises SolveError if there is no solution, and InputError if the policy cannot apply."""


class Model(ABC, Generic[ParametersT, PolicyT]):
    """A model's description, and the way from its parameters to a calibrated economy.

    A subclass sets `name`, `title`, `parameters` and `policy`, and defines `calibrate`. The rest is optional.
    """

    name: str
    """Also the name of its neutral preset."""
    title: str
    """Such as "life-cycle model"."""
    paper: str | None = None
    """The name that `epimacro replicate` takes. Models with one are those that `compare` asks by default."""
    citation: str = ""
    covers: str = "people of all ages"
    """Whom its population includes, in a phrase."""
    foresight: str = "not stated"
    """What its people know in advance, in a phrase."""
    parameters: type[ParametersT]
    policy: type[PolicyT]
    search: type[BaseSearch] = BaseSearch
    presets: Mapping[str, Preset] = MappingProxyType({})
    """By default one, with the model's name and the parameters' defaults."""
    headline_details: Mapping[str, str] = MappingProxyType({})
    """The outcome's details that belong in the table of policies, with their column titles."""
    epidemic_parameters: tuple[str, ...] = ()
    """Those that leave people, their tastes and the economy with no epidemic as they are. A variant that changes only
    these has a gain and support, from `measured_against`. "ages.fatality" reaches into each entry of a list."""
    against_no_policy: tuple[str, ...] = ()
    """The details and variables that are measured against no policy. A variant with no gain goes without them."""

    @staticmethod
    def checked(model: object) -> "Model[Any, Any]":
        """An instance of somebody's model, once it is known to declare all that it must."""
        if isinstance(model, type) and issubclass(model, Model):
            if missing := sorted(model.__abstractmethods__):
                raise InputError(f"the model {model.__name__} needs the method {', '.join(missing)}.")
            model = model()
        if not isinstance(model, Model):
            raise InputError(f"model = {shorten(model)} must be a subclass of epimacro.extend.Model.")
        if missing := [name for name in ("name", "title", "parameters", "policy") if not hasattr(model, name)]:
            raise InputError(f"the model {type(model).__name__} needs {', '.join(missing)}.")
        for name, base in (("parameters", Settings), ("policy", BasePolicy), ("search", BaseSearch)):
            if not (isinstance(table := getattr(model, name), type) and issubclass(table, base)):
                raise InputError(
                    f"{type(model).__name__}.{name} must be a subclass of epimacro.extend.{base.__name__}."
                )
        model.presets = model.presets or {model.name: Preset(f"The {model.title}.")}
        for name in model.presets:
            model._check_preset(name)
        return model

    def _check_preset(self, name: str) -> None:
        where = f"{type(self).__name__}.presets[{name!r}]"
        if not isinstance(preset := self.presets[name], Preset):
            raise InputError(f"{where} must be an epimacro.extend.Preset.")
        try:
            checked(self.parameters, merged(defaults_of(self.parameters), plain(preset.parameters)), "parameters")
            for key, table in {BASELINE: {}, **preset.policies}.items():
                checked(self.policy, plain(table), ("policies", key))
        except InputError as error:
            raise error.within(f"{where}: ") from None

    @property
    def full_title(self) -> str:
        return f"{self.title} of {self.citation}" if self.citation else self.title

    @abstractmethod
    def calibrate(self, parameters: ParametersT) -> Economy[PolicyT]:
        """The economy of these `parameters`: an object with `overview`, an `Overview`, and `evaluate(policy)`.

        `evaluate` returns an `Outcome`. It is called from several threads at once, so it must change nothing.
        """

    def measured_against(self, economy: Economy[PolicyT], baseline: Economy[PolicyT]) -> Economy[PolicyT] | None:
        """A copy of `economy` whose gain and support are against no policy in `baseline`, or None if there is none.

        The two differ only in `epidemic_parameters`.
        """
        return None

    def at_accuracy(self, parameters: ParametersT, accuracy: Accuracy) -> ParametersT | None:
        """The parameters of the same economy, solved more roughly or finely. None if the model has no such thing.

        Args:
            parameters: As they are for reported results.
            accuracy: "screening" and the tighter "coarse" have a coarse grid. They are too rough to report or verify,
                and where they fail the usual accuracy may not. "quick" has the usual grid and a loose tolerance,
                "tight" a tolerance fit for finite differences, and "fine" a finer grid.
        """
        return None

    def for_trials(
        self, economy: Economy[PolicyT], start: "ArrayLike | None" = None, details: bool = False
    ) -> Economy[PolicyT]:
        """A cheap copy of `economy` whose outcomes may lack what only a report needs.

        They keep their measures, groups, headline details and series over dates.

        Args:
            economy: One that `calibrate` returned.
            start: Where each solve begins: the `start` of an earlier outcome at any accuracy, or a linear mix of some.
            details: Whether outcomes keep all their details.
        """
        return economy

    def sections(self, solved: "Solved[ParametersT, PolicyT]") -> Sequence[Section]:
        """The body of the `run` report. By default, a chart of each variable that runs over dates alone."""
        from epimacro.results.charts import over_time, while_it_lasts

        shown = while_it_lasts(solved)
        paths = {str(name): each for name, each in shown.data.items() if each.dims == ("policy", "date")}
        return [Section("Over time", [over_time(shown, name, each.attrs["long_name"]) for name, each in paths.items()])]

    def figures(self, lab: Lab) -> Sequence[Finding]:
        """The paper's numbers and claims, each beside ours, and its figures redrawn."""
        return ()

    def households(self, economy: Economy[PolicyT], policy: PolicyT) -> "xr.Dataset":
        """Where households are and what they choose under a policy, solved afresh."""
        raise InputError(f"the {self.title} has no distribution of wealth. Its groups are in `groups()` and `series`.")

    def alternative(self, parameters: ParametersT, policy: PolicyT) -> Alternative | None:
        """Another reading of the policy, for `run` to solve too and state beside it."""
        return None

    def localise(self, place: Place, preset: ParametersT) -> Iterable[Input]:
        """The parameters that follow from a country (if `place.moved`) and a pathogen (if there is one).

        Args:
            place: The country and the pathogen.
            preset: The preset's own parameters, before any move.
        """
        return ()

    def lockdown(self, start: dt.date, months: float, depth: float) -> PolicyT:
        """The model's own lockdown, held constant.

        Args:
            start: Its first day.
            months: How long it holds.
            depth: From 0, nothing, to 1, the strongest that the model has.
        """
        raise InputError(f"the {self.title} has no lockdown to compare. Leave it out with --without {self.name}.")

    def lockdown_schedule(self, steps: Sequence[tuple[dt.date, float]]) -> PolicyT:
        """The same lockdown, with the depth of each of `steps` holding from its date until the next."""
        raise InputError(f"the {self.title} cannot follow a dated lockdown. Write the policy in the scenario.")

    def recipe(self) -> Recipe[ParametersT, PolicyT] | None:
        """With one, `fit` uses the delay and the unexplained factor by default, and needs few full solves."""
        return None

    def findings(self, solved: "Solved[ParametersT, PolicyT]") -> Sequence[str]:
        """Sentences to add to the answer that opens the `run` report."""
        return ()

    def uncertain(self, parameters: ParametersT) -> Sequence[Uncertain]:
        """The parameters that the ranking of policies may hang on, with their plausible ranges."""
        return ()

    def extend_search(
        self, scenario: Scenario[ParametersT, PolicyT], economy: Economy[PolicyT], best: Mapping[str, PolicyT]
    ) -> "tuple[dict[str, Any], xr.Dataset] | None":
        """Further work once `optimize` has its best policies: the `details` of its summary, and arrays."""
        return None

    def search_sections(self, solved: "Solved[ParametersT, PolicyT]") -> Sequence[Section]:
        """The model's own part of the `optimize` report.

        `solved.summary` is what `optimize --json` prints. `solved.data` has the variables of the baseline
        and of each objective's best policy, by its name, and the arrays from `extend_search`.
        """
        return ()
