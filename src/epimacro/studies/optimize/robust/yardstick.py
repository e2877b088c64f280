"""One number for how well a policy does, which can be averaged over draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import nan

from epimacro.models.registry import AnyModel
from epimacro.settings.fields import Settings
from epimacro.settings.search import Objective, Summary
from epimacro.studies.optimize.question import Question
from epimacro.studies.variants import beyond_the_epidemic

_MEASURES = {"welfare": "welfare_pct", "output": "output_index", "deaths": "deaths_pct"}


@dataclass(frozen=True)
class Yardstick:
    objective: Objective
    unit_changed_by: Sequence[str] = ()
    """The varied parameters that may change what a point of welfare means."""
    is_gain: bool = False

    @property
    def measure(self) -> str:
        """What the scores are. Those of deaths are negative, so that more is better."""
        return "gain_pct" if self.is_gain else _MEASURES.get(self.objective.name, self.objective.name)

    def score(self, answer: Summary, baseline: Summary) -> float:
        """NaN if there is no solution."""
        if "error" in answer:
            return nan
        if not self.is_gain:
            return self.objective.score(answer)
        if answer["gain_pct"] is None:
            return nan if "error" in baseline else self.objective.score(answer) - self.objective.score(baseline)
        groups = {name: _gain_as_welfare(each) for name, each in answer["groups"].items()}
        return self.objective.score({**_gain_as_welfare(answer), "groups": groups})


def _gain_as_welfare(measures: Summary) -> Summary:
    return {**measures, "welfare_pct": measures["gain_pct"]}


def yardstick_for(model: AnyModel, question: Question, worlds: Sequence[Settings]) -> Yardstick:
    """Welfare, or in a model with neither that nor a gain its first objective."""
    objective = next((each for each in question.objectives if each.name == "welfare"), None)
    if objective is None and question.baseline["gain_pct"] is None:
        return Yardstick(question.objectives[0])
    if objective is None:
        weighted = partial(question.search.welfare, group_sizes=question.economy.overview.group_sizes)
        return Yardstick(Objective("welfare", "Highest welfare", weighted), is_gain=True)
    changed = list(dict.fromkeys(name for each in worlds for name in beyond_the_epidemic(model, each, worlds[0])))
    return Yardstick(objective, changed, is_gain=bool(changed))
