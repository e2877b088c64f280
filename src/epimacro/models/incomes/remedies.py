"""What to do when there is no solution. Each change is tried before it is advised."""

from collections.abc import Iterator
from dataclasses import dataclass

from epimacro.errors import EpimacroError, SolveError
from epimacro.models.incomes.settings.parameters import MOST_ITERATIONS, WEEKS_A_YEAR, Parameters
from epimacro.models.incomes.settings.policy import Containment, Policy, Transfers
from epimacro.models.incomes.solver.failure import Cause, NoPathError
from epimacro.models.incomes.solver.transition import solve_possible
from epimacro.models.incomes.solver.transmission import calibrate
from epimacro.policy.instrument import instruments_of

_TRIAL_ITERATIONS = 60
_SHARES = ("work_transmission_share", "consumption_transmission_share")
_MOST_PRICE_RISE = 2
"""Near the edge of what solves the price of services explodes, and a slightly different policy is over it."""


@dataclass(frozen=True)
class _Change:
    advice: str
    field: tuple[str, ...]
    parameters: Parameters
    policy: Policy


def with_remedy(failure: NoPathError, parameters: Parameters, policy: Policy) -> SolveError:
    """The error to show. It offers up to two changes, with each of which this policy and no policy both solve."""
    wanted, found = 2 if failure.cause == "labour supply" else 1, []
    for ever_larger in _candidates(failure.cause, parameters, policy):
        if change := next(filter(_solves, ever_larger), None):
            found.append(change)
        if len(found) == wanted:
            break
    if not found:
        return SolveError(
            f"{failure} No change to one setting was found to mend this: move several back to the preset's."
        )
    return SolveError(
        f"{failure} It solves if you {', or '.join(each.advice for each in found)}.", field=found[0].field
    )


def _candidates(cause: Cause, parameters: Parameters, policy: Policy) -> Iterator[list[_Change]]:
    """Those that meet the cause, and then those that make the policy or the epidemic milder."""

    def setting(name: str, *values: float) -> list[_Change]:
        return [
            _Change(
                f"set parameters.{name} = {str(value).lower() if isinstance(value, int) else f'{value:.15g}'}",
                ("parameters", name),
                parameters.model_copy(update={name: value}),
                policy,
            )
            for value in values
            if value != getattr(parameters, name)
        ]

    def lower(value: float) -> list[float]:
        return [float(f"{value * share:.2g}") for share in (0.5, 0.25, 0.1, 0.01)]

    if cause == "unconverged":
        yield setting("max_iterations", min(max(4 * parameters.max_iterations, 500), MOST_ITERATIONS))
        yield setting("tolerance", 1e-6)
    if cause == "endless":
        yield setting("vaccine_months", 24)
    if cause == "risk":
        yield setting("period_days", 1)
    if cause == "labour supply":
        yield setting("flexible_wages", False)
        yield from _milder_policies(parameters, policy)
        yield setting("work_transmission_share", *lower(parameters.work_transmission_share), 0)
        return
    yield from _milder_policies(parameters, policy)
    steady, _ = calibrate(parameters)
    if cause == "infection sought":
        values = (float(f"{times * steady.mean_value_of_life:.2g}") for times in (2, 5))
        yield setting("value_of_life", *(value for value in values if value <= 1e9))
    yield setting("flexible_wages", False)
    for name in (*_SHARES, "r0", "low_income_fatality"):
        if value := getattr(parameters, name):
            yield setting(name, *lower(value))


def _milder_policies(parameters: Parameters, policy: Policy) -> Iterator[list[_Change]]:
    for name, instrument in reversed(instruments_of(policy).items()):
        level, changes = instrument.levels[0], []
        for share, words in ((0.5, "a half"), (0.25, "a quarter"), (0.1, "a tenth")):
            steps = tuple(step.model_copy(update={level: share * getattr(step, level)}) for step in instrument.steps)
            milder = instrument.model_copy(
                update={"schedule": steps} if steps else {level: share * instrument.values()[0]}
            )
            advice = f"cut {name}.{level} to {words} of what it is"
            changes.append(_Change(advice, (name,), parameters, policy.model_copy(update={name: milder})))
        yield [*changes, _Change(f"leave out {name}", (name,), parameters, policy.model_copy(update={name: None}))]


def _solves(change: _Change) -> bool:
    parameters = change.parameters
    if change.field[-1] != "max_iterations":
        parameters = parameters.model_copy(update={"max_iterations": min(parameters.max_iterations, _TRIAL_ITERATIONS)})
    policies, needs_margin = [change.policy, Policy()], parameters.flexible_wages and change.field[-1] in _SHARES
    if needs_margin:
        policies += _usual_policies(parameters)
    try:
        steady, model = calibrate(parameters)
        prices = (solve_possible(steady, model, policy).path.price.max() for policy in dict.fromkeys(policies))
        return all(price <= _MOST_PRICE_RISE * steady.price or not needs_margin for price in prices)
    except (NoPathError, EpimacroError):
        return False


def _usual_policies(parameters: Parameters) -> list[Policy]:
    """They stand in for the scenario's other policies, which are not known here."""
    relief = Transfers(per_week=0.06 * parameters.income_per_year / WEEKS_A_YEAR, months=6)
    return [Policy(transfers=relief), Policy(containment=Containment(level=0.3, months=6), transfers=relief)]
