"""An SIR epidemic in which closing a share of workplaces cuts output by that share, and contacts by more."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from epimacro import extend
from epimacro.extend import Date, Number, Variable, Whole

Share = Annotated[Number, Field(ge=0, le=1)]
DAYS = np.arange(3650.0)


class Parameters(extend.Settings):
    r0: Number = Field(2.5, ge=0, le=20)
    """People infected by each case at the start."""
    infection_days: Number = Field(8, ge=1, le=120)
    """Mean length of an infection, in days."""
    fatality: Share = 0.01
    """Share of infections that end in death."""
    population: Number = Field(1e6, ge=1, le=2e10)
    """People of all ages."""
    initial_infected_share: Number = Field(0.001, ge=0, le=0.5)
    """Share of people infected on the first day."""
    start_date: Date = dt.date(2030, 1, 1)
    """The first day."""
    output_days: Whole = Field(730, ge=1, le=3650)
    """Days over which output is averaged."""


class ClosureStep(extend.Step):
    share: Share
    """Share of workplaces that are closed from this date."""


class Closure(extend.Instrument):
    levels = ("share",)

    share: Share | None = None
    """Share of workplaces that are closed."""
    schedule: extend.Schedule[ClosureStep] | None = None
    """Dated shares, in place of share and months."""


class Policy(extend.BasePolicy):
    closure: Closure | None = None
    """Close workplaces."""

    def describe(self) -> str:
        if not self.closure:
            return "No policy."
        return f"Up to {max(self.closure.values()):.0%} of workplaces closed {self.closure.when('reopening')}."


class Search(extend.BaseSearch):
    def families(self, parameters: Parameters) -> list[extend.Family]:
        axes = [extend.Axis("share", "Share closed", 0, 0.8, 0.05), extend.Axis("months", "Months", 0, 6, 1)]
        return [extend.Family("closure", axes, lambda point: Policy.model_validate({"closure": point}))]


class Economy:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters, people = parameters, parameters.population
        self.overview = extend.Overview(people, parameters.output_days, {"everyone": people})

    def evaluate(self, policy: Policy) -> extend.Outcome:
        p = self.parameters
        share_open = 1 - (policy.closure.path(p.start_date, DAYS) if policy.closure else 0 * DAYS)
        days = [(1 - p.initial_infected_share, p.initial_infected_share, 0.0)]
        for contacts in (p.r0 / p.infection_days * share_open[:-1] ** 2).tolist():  # A contact takes two.
            s, i, r = days[-1]
            infections, exits = -s * np.expm1(-contacts * i), i / p.infection_days
            days.append((s - infections, i + infections - exits, r + exits))
        susceptible, infected, removed = 100 * np.array(days).T
        dead = p.fatality * removed
        output = share_open * (100 - infected - dead)
        measures = extend.Measures(
            deaths=dead[-1] / 100 * p.population,
            deaths_pct=dead[-1],
            ever_infected_pct=100 - susceptible[-1],
            peak_infected_pct=infected.max(),
            output_index=output[: p.output_days].mean(),
        )
        variables = {
            "infected_pct": Variable("Infected", "%", ("date",), infected),
            "cumulative_deaths_pct": Variable("Deaths so far", "%", ("date",), dead),
            "output_index": Variable("Output", "no epidemic = 100", ("date",), output),
        }
        over = extend.Check("horizon", "Share still infected", infected[-1] / 100, 1e-6, "Move r0 further from 1.")
        dates = np.datetime64(p.start_date) + DAYS.astype(int)
        return extend.Outcome(measures, {"everyone": measures}, {}, variables, {"date": dates}, checks=[over])


class Sir(extend.Model[Parameters, Policy]):
    name = "sir"
    title = "SIR model"
    citation = "Kermack and McKendrick (1927)"
    parameters, policy, search = Parameters, Policy, Search
    presets = {  # noqa: RUF012
        "sir": extend.Preset(
            "A plain SIR epidemic.",
            policies={"closure": {"closure": {"share": 0.3, "months": 4}}},
            country="USA",
            pathogen="covid-19",
        )
    }

    def calibrate(self, parameters: Parameters) -> Economy:
        return Economy(parameters)

    def localise(self, place: extend.Place, preset: Parameters) -> Iterator[extend.Input]:
        yield extend.Input("population", place.country.people, "UN World Population Prospects 2019")
        if disease := place.pathogen:
            yield extend.Input("r0", lambda: disease.r0, place.pathogen_source)
            yield extend.Input("infection_days", lambda: disease.infection_days, place.pathogen_source)
            yield extend.Input("fatality", lambda: place.mean_over_ages(disease.fatality), place.fatality_source)

    def lockdown_schedule(self, steps: Sequence[tuple[dt.date, float]]) -> Policy:
        return Policy(closure=Closure(schedule=tuple(ClosureStep(date=date, share=depth) for date, depth in steps)))

    def lockdown(self, start: dt.date, months: float, depth: float) -> Policy:
        return Policy(closure=Closure(share=depth, start=start, months=months))
