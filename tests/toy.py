"""A model with closed forms: two hills of welfare over one instrument, and no groups."""

import datetime as dt
from contextlib import contextmanager
from math import exp
from typing import Annotated

import numpy as np
import pytest
from pydantic import Field

from epimacro import extend
from epimacro.errors import SolveError
from epimacro.models import registry
from epimacro.models.uncertain import Uncertain
from epimacro.notes import Note
from epimacro.settings.search import Limit, Range

Level = Annotated[extend.Number, Field(ge=0, le=100)]


class Parameters(extend.Settings):
    cost: extend.Number = Field(1, ge=0, le=5)
    """Of holding level 100."""
    reward: extend.Number = 1
    """Of suppression, at the level that does it best."""
    unused: extend.Number = 0
    """Changes nothing."""
    highest_solved: extend.Number = 100
    """Levels above it have no solution."""
    has_welfare: bool = True
    """Whether there is a measure of welfare."""


class Policy(extend.BasePolicy):
    level: Level = 0
    """How strict it is."""

    def describe(self):
        return f"Level {self.level:g}." if self.level else "No policy."


def suppressed(level):
    return exp(-(((level - 80) / 12) ** 2)) if level else 0


def gain(level, cost=1, reward=1):
    return reward * suppressed(level) - cost * level / 100


class Search(extend.BaseSearch):
    level: Range[Level] = (0, 100)
    """How strict."""
    spare: Range[Level] = (0, 1)
    """A range that no family has."""
    max_bill: extend.Number = 500
    """The highest bill."""

    def families(self, parameters):
        axis = extend.Axis("level", "Level", *self.level, 0.25)
        return [extend.Family("level", [axis], lambda point: Policy(**point) if point["level"] else Policy())]

    def limits(self):
        return [*super().limits(), Limit("max_bill", "details.bill", at_most=self.max_bill)]


class Economy:
    overview = extend.Overview(1e6, 10, {})

    def __init__(self, parameters):
        self.parameters = parameters

    def evaluate(self, policy):
        p, level = self.parameters, policy.level
        if level > p.highest_solved:
            raise SolveError("that level is too high.")
        deaths, output, gained = 1 - 0.9 * suppressed(level), 98 - level / 10, gain(level, p.cost, p.reward)
        welfare = {"welfare_pct": gained - 2, "gain_pct": gained} if p.has_welfare else {}
        measures = extend.Measures(1e4 * deaths, deaths, peak_infected_pct=5, output_index=output, **welfare)
        paths = {"infected_pct": 5, "cumulative_deaths_pct": deaths, "output_index": output}
        variables = {name: extend.Variable(name, "%", ("date",), np.full(10, 1.0 * at)) for name, at in paths.items()}
        details = {"bill": 5 * level, "even": 100 * p.reward * suppressed(level) / level if level else None}
        notes = [Note(f"A cost of {p.cost:g} is high.", "caveat", ("parameters", "cost"))] * (p.cost > 2)
        notes += [Note(f"Level {level:g} is harsh.", "caveat", ("level",))] * (level > 70)
        dates = np.datetime64(dt.date(2030, 1, 1)) + np.arange(10)
        return extend.Outcome(measures, {}, details, variables, {"date": dates}, notes=notes)


class Toy(extend.Model):
    name, title = "toy", "toy model"
    parameters, policy, search = Parameters, Policy, Search

    def calibrate(self, parameters):
        return Economy(parameters)

    def uncertain(self, parameters):
        return [Uncertain("cost", "Cost of rules", (0.5, 2), "even"), Uncertain("reward", "Reward", (1, 3))]


@contextmanager
def registered(model=Toy):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "_registered", dict(registry._registered))
        extend.register(model)
        yield
