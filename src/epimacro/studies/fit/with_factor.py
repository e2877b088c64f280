"""`epimacro fit` with the delay and the unexplained factor: the default for a model that has a recipe."""

import datetime as dt
import time

import numpy as np

from epimacro import progress
from epimacro.data.gdp import real_gdp_of
from epimacro.errors import InputError, SolveError
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.policy.instrument import instruments_of
from epimacro.policy.schedule import long_date
from epimacro.results.record import Record
from epimacro.scenario.resolve import AnyScenario
from epimacro.studies.fit import handover, history, setting, summary
from epimacro.studies.fit.case import Case, case_of
from epimacro.studies.fit.documents import FitContext, FitSummary, Holdout, Horizon, UnexplainedEntry, WeekEntry
from epimacro.studies.fit.expectation import STRAY_DEATHS
from epimacro.studies.fit.fitted import Fitted, Optimum, optimum_of
from epimacro.studies.fit.forecast import WEEKS_AHEAD, entries_of, score_of
from epimacro.studies.fit.inputs import Inputs, is_of_2020
from epimacro.studies.fit.likelihood import quantile
from epimacro.studies.fit.posterior import HORIZON_DAYS
from epimacro.studies.fit.priors import R0
from epimacro.studies.fit.request import DEPTH, Request
from epimacro.studies.fit.spread import Spread
from epimacro.studies.fit.tracker import RECORD_END
from epimacro.studies.fit.uncertainty import LEVEL
from epimacro.studies.fit.weeks import LEAST_WEEKS, MOST_WEEKS, USUAL_WEEKS, Needs, outbreak_of, weeks_of


def fit(inputs: Inputs, request: Request, began: float) -> tuple[Record[FitSummary, FitContext], AnyScenario]:
    has_recipe = _checked(inputs)
    asked, (request, notes) = request, _with_an_end(inputs, request) if has_recipe else (request, [])
    case = _case(inputs, request)
    best = quick = optimum_of(case)
    if has_recipe:
        quick = _with_room(quick)
        progress.step("Fitting the full model")
        best = optimum_of(quick.posterior.case, quick.fitted(), is_quick=False)
    case, fitted, spread = best.posterior.case, best.fitted(), Spread(best)
    weeks, last = case.weeks, case.weeks.dates[case.weeks.fitted - 1]

    misses = best.posterior.misses(best.solved.means)
    autocorrelation = float(misses[1:] @ misses[:-1]) / max(float(misses @ misses), 1)
    quality = summary.quality_of(weeks, fitted.means + STRAY_DEATHS, fitted.scatter, autocorrelation, 1)
    found = summary.summary_of(inputs, fitted.scenario, request, spread.estimates(), quality, _by_week(fitted))
    found |= {"death_days": case.delay.death_days, "forecast": entries_of(fitted.forecast)}
    if asked.holdout_weeks:
        found["holdout"] = score_of(fitted.forecast) or (_earlier(inputs, request, fitted) if has_recipe else None)
    if case.has_unexplained:
        found["unexplained"] = _unexplained(best, spread)
    is_national = "population" not in inputs.scenario.changed and is_of_2020(inputs.scenario, inputs.series)
    real = real_gdp_of(found["country"]) if is_national else None
    found["gdp"] = history.quarters_of(fitted, real)
    if has_recipe:
        found["horizon"] = _horizon(quick, best)
        found["counterfactuals"], remarks = history.counterfactuals(best, [handover.LIFTED])
        notes += remarks

    progress.step("Drawing from the posterior")
    scenario = handover.with_decision(fitted.scenario, case.policy, last, inputs.tracked)
    scenario, remarks = handover.with_draws(scenario, spread.rows())
    notes += [*case.notes, *remarks, *(each for each in weeks.notes if not (found["holdout"] and each.kind == "idle"))]
    if real and real.doubt:
        notes.append(Note(f"This country's GDP series is unreliable: {real.doubt}.", "caveat", ("country",)))
    if is_of_2020(inputs.scenario, inputs.series) and last > RECORD_END:
        text = "The model has neither the real vaccination of 2021 nor its variants. Both go to the unexplained factor."
        notes.append(Note(text, "caveat", ("end",)))
    if asked.holdout_weeks > WEEKS_AHEAD:
        text = f"The forecast runs for {WEEKS_AHEAD} weeks, so the later ones that were held out are not scored."
        notes.append(Note(text, "idle", ("holdout_weeks",)))
    solves = best.posterior.solves + quick.posterior.solves * has_recipe
    found["solver"] = {"solves": solves, "seconds": time.perf_counter() - began}
    context = _context(inputs, case, best, last)
    return summary.finished(found, scenario, inputs, case.unknowns, notes, context, handover.lasting_caveats(found))


def _with_room(quick: Optimum) -> Optimum:
    """The same fit with a shorter period, if the model's own would cut off r0's interval and draws."""
    posterior, r0 = quick.posterior, Spread(quick).estimates().get(R0)
    if not r0 or r0["high"] < 0.99 * np.exp(posterior.high[posterior.names.index(R0)]):
        return quick
    roomier = posterior.case.with_room_above(r0["estimate"])
    return optimum_of(roomier, quick.fitted()) if roomier else quick


def _checked(inputs: Inputs) -> bool:
    """Whether the model has a recipe, once it is known to be able to take this fit."""
    model, policy = model_for(inputs.scenario.preset), inputs.scenario.policies.get(inputs.policy)
    if "unexplained" not in model.parameters.model_fields:
        raise InputError(
            f"the {model.title} has no parameter 'unexplained', to hold that factor. Leave out --unexplained.",
            field=("unexplained",),
        )
    has_recipe = model.recipe() is not None
    if has_recipe and policy and not inputs.tracked and any(each.trigger for each in instruments_of(policy).values()):
        raise InputError(
            f"policy '{inputs.policy}' has a trigger. A fit needs the dates on which it was in force: give it a "
            "schedule.",
            field=("policy",),
        )
    return has_recipe


def _with_an_end(inputs: Inputs, request: Request) -> tuple[Request, list[Note]]:
    """By default every week is fitted, so that the forecast is of weeks to come."""
    series = inputs.series
    last = series.cumulative.index[-1].date() + dt.timedelta(series.days_ahead)
    if request.end:
        text = f"The deaths end on {long_date(last)}, before the end that was asked for."
        return request, [Note(text, "remark", ("end",))] * (request.end > last + dt.timedelta(7))
    first = request.start or outbreak_of(series)
    ends = {first + dt.timedelta(weeks=MOST_WEEKS - 1): f"a fit takes {MOST_WEEKS} weeks at most"}
    if inputs.tracked:
        policy = inputs.tracked.stringency
        ends[policy.share.index[-1].date()] = f"{policy.file} has no later policy"
    if is_of_2020(inputs.scenario, series) and first < RECORD_END - dt.timedelta(weeks=USUAL_WEEKS):
        ends[RECORD_END] = "vaccines and variants, which the model lacks, shaped later weeks. Give --to for others"
    if (end := min(ends)) < last:
        text = f"The fit ends by {long_date(end)}, because {ends[end]}."
        return request.model_copy(update={"end": end}), [Note(text, "remark", ("end",))]
    held_out = request.holdout_weeks * ("holdout_weeks" in request.model_fields_set)
    return request.model_copy(update={"holdout_weeks": held_out}), []


def _case(inputs: Inputs, request: Request) -> Case:
    scenario, series = inputs.scenario, inputs.series
    needs = Needs(LEAST_WEEKS, usual_weeks=MOST_WEEKS if model_for(scenario.preset).recipe() else USUAL_WEEKS)
    start = setting.kept_start(scenario, series, request) if "start_date" in scenario.changed else None
    return case_of(scenario, series, weeks_of(series, request, start, needs), request, inputs.policy, inputs.tracked)


def _earlier(inputs: Inputs, request: Request, fitted: Fitted) -> Holdout | None:
    """With no later weeks to score on, the score of a fit that ends four weeks sooner."""
    end = fitted.weeks.dates[fitted.weeks.fitted - 1] - dt.timedelta(weeks=WEEKS_AHEAD)
    try:
        case = _case(inputs, request.model_copy(update={"end": end, "holdout_weeks": WEEKS_AHEAD}))
    except InputError:
        return None
    return score_of(optimum_of(case).fitted().forecast)


def _unexplained(best: Optimum, spread: Spread) -> UnexplainedEntry:
    posterior, weeks = best.posterior, best.posterior.case.weeks
    without = best.solved.point.copy()
    posterior.shocks(without)[:] = 0
    try:
        deaths = posterior.solve(without).means[: weeks.fitted].tolist()
    except SolveError:
        deaths = None
    start, (factor, low, high) = posterior.case.scenario.parameters.start_date, spread.unexplained()
    end = (weeks.dates[weeks.fitted - 1] - start).days + 7 * WEEKS_AHEAD
    days = range(end, max((posterior.first_knot - start).days - 7, -1), -7)[::-1]
    return {
        "dates": [str(start + dt.timedelta(day)) for day in days],
        "factor": factor[days].tolist(),
        "low": low[days].tolist(),
        "high": high[days].tolist(),
        "deaths_without": deaths,
    }


def _horizon(quick: Optimum, best: Optimum) -> Horizon:
    """What the short horizon and the coarse grid changed."""
    rough, exact = quick.fitted(), best.fitted()
    days = (rough.weeks.dates[rough.weeks.fitted - 1] - rough.parameters.start_date).days + 1
    quarters = (exact.output - rough.output)[:days].resample("QE").mean()
    return {
        "weeks": HORIZON_DAYS // 7,
        "estimates": rough.values,
        "weekly_deaths_change_pct": 100 * float(abs(np.log1p(exact.means) - np.log1p(rough.means)).max()),
        "output_change": float(quarters.abs().max()),
    }


def _by_week(fitted: Fitted) -> list[WeekEntry]:
    """Weeks that were held out have the forecast, with its band."""
    weeks, means, scatter = fitted.weeks, fitted.means + STRAY_DEATHS, np.array(fitted.scatter)
    low, high = (quantile(share, means, scatter) for share in ((1 - LEVEL) / 2, (1 + LEVEL) / 2))
    entries = summary.week_entries(weeks, means, low, high)
    for each in entries_of(fitted.forecast):
        if (observed := each["observed"]) is not None:
            date, model, least, most = each["date"], each["model"], each["low"], each["high"]
            entries.append(WeekEntry(date=date, observed=observed, model=model, low=least, high=most, held_out=True))
    return entries


def _context(inputs: Inputs, case: Case, best: Optimum, last: dt.date) -> FitContext:
    depth = best.posterior.values(best.solved.point)[DEPTH]
    context = FitContext(lockdown={str(date): level for date, level in setting.depths(case.steps or [], depth)})
    if inputs.tracked and case.steps is None:
        both = inputs.tracked.steps(case.scenario.parameters.start_date, last, last + dt.timedelta(HORIZON_DAYS))
        context["stringency"], context["schools"] = ({str(date): level for date, level in each} for each in both)
    return context
