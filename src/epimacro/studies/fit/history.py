"""The fitted model beside history: its output against real GDP, and what other policies would have done."""

from collections.abc import Iterator, Sequence

import pandas as pd

from epimacro import progress
from epimacro.data.gdp import RealGdp
from epimacro.errors import SolveError
from epimacro.notes import Note
from epimacro.policy.instrument import instruments_of
from epimacro.settings.fields import BASELINE
from epimacro.studies.fit.documents import Counterfactual, Quarter
from epimacro.studies.fit.fitted import Fitted, Optimum, optimum_of
from epimacro.wording import quoted

VOLUNTARY_SHARES = (0, 0.5, 1)
_MOST_POLICIES = 6
_MOST_DAYS_SHORT = 7


def quarters_of(fitted: Fitted, real: RealGdp | None) -> dict[str, Quarter]:
    """Those that the fitted weeks cover, to within a week. Before the model's first day there is no epidemic."""
    last = pd.Timestamp(fitted.weeks.dates[fitted.weeks.fitted - 1]) + pd.Timedelta(days=_MOST_DAYS_SHORT)
    output, found = fitted.output.dropna(), {}
    for quarter in pd.period_range(output.index[0], last, freq="Q") if len(output) else ():
        days = pd.date_range(quarter.start_time, quarter.end_time)
        if days[-1] <= last and days[-1].year >= (2020 if real else 0):
            model = float(output.reindex(days, fill_value=100).mean())
            found[str(quarter)] = Quarter(model=model, data=real.index.get(str(quarter)) if real else None)
    return found


def counterfactuals(best: Optimum, skipped: Sequence[str]) -> tuple[list[Counterfactual], list[Note]]:
    """Deaths cannot tell restrictions from caution that would have come anyway, so each share of it is fitted anew."""
    case, fitted = best.posterior.case, best.fitted()
    names = [
        name
        for name, policy in case.scenario.policies.items()
        if name not in (case.policy, *skipped, *case.scenario.variants)
        and not any(each.trigger for each in instruments_of(policy).values())
    ][:_MOST_POLICIES]
    if case.policy == BASELINE and not names:
        return [], []
    rows: list[Counterfactual] = []
    notes: list[Note] = []
    for share in VOLUNTARY_SHARES:
        progress.step(f"Solving other policies, with a voluntary share of {share:g}")
        refit = optimum_of(case, fitted, is_quick=False, voluntary_share=share) if share else best
        rows += _under(refit, share, [case.policy, *names], notes)
    return rows, notes


def _under(refit: Optimum, share: float, names: Sequence[str], notes: list[Note]) -> Iterator[Counterfactual]:
    posterior, scatter = refit.posterior, refit.fitted().scatter
    weeks, start = posterior.case.weeks, posterior.case.scenario.parameters.start_date
    days = (weeks.dates[weeks.fitted - 1] - start).days + 1
    for name in names:
        try:
            solved = refit.solved if name == posterior.case.policy else posterior.solve(refit.solved.point, name)
        except SolveError as error:
            text = f"Policy {quoted(name)} could not be solved with a voluntary share of {share:g}: {error}"
            notes.append(Note(text, "caveat", ("policies", name)))
            continue
        output = solved.course.output
        yield Counterfactual(
            policy=name,
            voluntary_share=share,
            deaths=float(solved.means[: weeks.fitted].sum()),
            output_index=None if output is None else float(output[:days].mean()),
            scatter_pct=100 * scatter,
        )
