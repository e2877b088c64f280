"""Which weeks are fitted and which held out, and the deaths in each."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epimacro.data.deaths import DeathSeries
from epimacro.errors import InputError
from epimacro.notes import Note, texts
from epimacro.numerics.arrays import Floats
from epimacro.studies.fit.counts import Tally
from epimacro.studies.fit.request import Request

FIRST_DEATHS = 10
"""By default a fit begins in the week in which deaths reach this number."""
USUAL_WEEKS = 20
MOST_WEEKS = 156
SPARE_WEEKS = 3
LEAST_WEEKS = 2
"""For a fit whose priors can carry it."""


@dataclass(frozen=True)
class Needs:
    """The least that a fit needs, and how many weeks it takes if it is given no end."""

    weeks: int
    deaths: int = FIRST_DEATHS
    usual_weeks: int = USUAL_WEEKS


@dataclass(frozen=True)
class Weeks:
    """Weeks, or fortnights if the file has nothing finer. Days are ordinals."""

    last_days: Floats
    length: int
    deaths: Floats
    fitted: int
    """The first so many are fitted, and the rest held out."""
    notes: list[Note]

    @property
    def dates(self) -> list[dt.date]:
        return [dt.date.fromordinal(int(day)) for day in self.last_days]

    @property
    def first_day(self) -> dt.date:
        return self.dates[0] - dt.timedelta(self.length - 1)


def outbreak_of(series: DeathSeries) -> dt.date:
    """The day on which deaths reach `FIRST_DEATHS`."""
    reached = series.cumulative >= FIRST_DEATHS
    if not reached.any():
        raise InputError(
            f"{series.file} has fewer than {FIRST_DEATHS} deaths in all, which is too few to fit.", field=("deaths",)
        )
    return reached.idxmax().date()


def weeks_of(series: DeathSeries, request: Request, model_start: dt.date | None, needs: Needs | None = None) -> Weeks:
    """No week begins before `model_start`. By default a fit needs a few more weeks than it has unknowns."""
    needs = needs or Needs(len(request.estimate) + SPARE_WEEKS)
    if series.days_between > 14:
        raise InputError(
            f"{series.file} has a count about every {series.days_between} days. A fit needs one at least every 14.",
            field=("deaths",),
        )
    length = max(7, series.days_between)
    tally = Tally(series)
    days = tally.days

    # Daily data are cut into weeks from the first day asked for, or else from Monday.
    anchor = days[-1] if series.days_between > 1 else request.start.toordinal() - 1 if request.start else 0
    ends = np.arange(days[0] + (anchor - days[0]) % length + length, days[-1] + 1, length)
    notes = []
    if request.start:
        ends = ends[ends - length >= request.start.toordinal() - 1]
    else:
        ends = ends[ends >= outbreak_of(series).toordinal()]
    if model_start and (early := ends - length < model_start.toordinal() - 1 + int(request.delay_days)).any():
        ends = ends[~early]
        text = f"The model starts on {model_start}, so the data's earlier weeks ({early.sum()}) are not fitted."
        notes.append(Note(text, "caveat", ("parameters", "start_date")))

    fitted, later = _split(ends, length, request, needs)
    ends = ends[: fitted + later]
    counts = tally.weeks(ends, length)
    usable = counts.usable
    weeks = Weeks(ends[usable], length, counts.deaths[usable], int(usable[:fitted].sum()), notes + counts.notes)
    _check(weeks, series, request, needs)
    if request.holdout_weeks and len(weeks.deaths) == weeks.fitted:
        text = "The file has no weeks to spare after those fitted, so none is held out."
        weeks.notes.append(Note(text, "idle", ("holdout_weeks",)))
    return weeks


def _split(ends: Floats, length: int, request: Request, needs: Needs) -> tuple[int, int]:
    """How many periods to fit, and how many to hold out after them."""
    later = -(-7 * request.holdout_weeks // length)
    if request.end:
        return int((ends <= request.end.toordinal()).sum()), later
    return min(max(7 * needs.usual_weeks // length, needs.weeks), max(len(ends) - later, needs.weeks)), later


def _check(weeks: Weeks, series: DeathSeries, request: Request, needs: Needs) -> None:
    if request.start and request.end and request.end <= request.start:
        raise InputError(
            f"the fit is to end on {request.end}, which is not after its start, {request.start}.", field=("end",)
        )
    first, last = pd.DatetimeIndex(series.cumulative.index[[0, -1]]).date
    if weeks.fitted < needs.weeks:
        has_priors = needs.weeks < len(request.estimate) + SPARE_WEEKS
        who = "a fit needs" if has_priors else f"{len(request.estimate)} parameters need"
        count = "is 1 whole week" if weeks.fitted == 1 else f"are {weeks.fitted} whole weeks"
        begin = "" if request.start else f", and its deaths reach {FIRST_DEATHS} on {outbreak_of(series)}"
        raise InputError(
            f"there {count} to fit, and {who} {needs.weeks}. "
            f"{series.file} runs from {first} to {last}{begin}. {' '.join(texts(weeks.notes))}".strip()
            + f" Change --from and --to, or {'wait for more data' if has_priors else 'estimate fewer parameters'}.",
            field=("end",),
        )
    if weeks.fitted > MOST_WEEKS:
        raise InputError(
            f"there are {weeks.fitted} weeks to fit, and the limit is {MOST_WEEKS}. Give an earlier --to.",
            field=("end",),
        )
    if (total := weeks.deaths[: weeks.fitted].sum()) < needs.deaths:
        raise InputError(
            f"the weeks to fit have {total:g} deaths, and a fit needs {needs.deaths}. Change --from and --to.",
            field=("end",),
        )
