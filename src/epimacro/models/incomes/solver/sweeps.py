"""The two halves of an iteration: the economy forwards in time, and the cost of infection backwards."""

from math import isnan, log

from epimacro.models.incomes.settings.parameters import HIGH, LOW
from epimacro.models.incomes.solver.markets import Moment, clear_markets, exposure, total
from epimacro.models.incomes.solver.timeline import Timeline
from epimacro.models.incomes.states import (
    DEAD,
    GOODS,
    HOURS,
    INFECTED,
    RECOVERED,
    SAFE,
    SERVICES,
    SUSCEPTIBLE,
    Path,
    Primitives,
)
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import formula, kernel

SOLVED = -1


@kernel
def forward(model: Primitives, timeline: Timeline, cost: Floats, high: float, path: Path) -> tuple[int, float]:
    """Fill in `path`, given each step's `cost` of infection by group, and the `high`-income dollars per util.

    Returns the step whose markets cannot clear, or SOLVED; and the relative rise in those dollars which would
    about end saving in the last step.
    """
    steps, rise = len(path.price), 0.0
    price, low = path.price[0], path.dollars_per_util[0, LOW]
    for step in range(steps):
        health, choices, season = path.health[step], path.choices[step], timeline.transmission[step]
        now = Moment(
            (health[LOW, SUSCEPTIBLE], health[HIGH, SUSCEPTIBLE]),
            (health[LOW, INFECTED], health[HIGH, INFECTED]),
            (health[LOW, INFECTED] + health[LOW, RECOVERED], health[HIGH, INFECTED] + health[HIGH, RECOVERED]),
            (season * cost[step, LOW], season * cost[step, HIGH]),
            timeline.containment[step],
            timeline.transfers[step],
            high,
        )
        if step >= timeline.first_aware:
            price, low = clear_markets(model, now, price, low, choices)
            if isnan(low):
                return step, 0.0
            path.price[step] = price
            path.dollars_per_util[step, LOW], path.dollars_per_util[step, HIGH] = low, high
            rise = _keep_accounts(model, now, step >= timeline.first_taxed, path, step)
        for group in range(2):
            path.risk[step, group] = model.step_weeks * season * _weekly_risk(model, now, choices, group)
            if step + 1 < steps:
                _spread(model, group, path.risk[step, group], health, path.health[step + 1])
    return SOLVED, rise * model.discount ** (steps - 1 - timeline.first_aware)


@formula
def _weekly_risk(model: Primitives, now: Moment, choices: Floats, group: int) -> float:
    """Equation (8), for one susceptible person."""
    return (
        model.services_risk * choices[group, SUSCEPTIBLE, SERVICES] * exposure(now, choices, SERVICES)
        + model.goods_risk * choices[group, SUSCEPTIBLE, GOODS] * exposure(now, choices, GOODS)
        + model.work_risk[group]
        * choices[group, SUSCEPTIBLE, HOURS]
        * now.infected[group]
        * choices[group, SAFE, HOURS]
        + model.other_risk * (now.infected[LOW] + now.infected[HIGH])
    )


@formula
def _spread(model: Primitives, group: int, risk: float, health: Floats, after: Floats) -> None:
    """Equations (4) to (7). A wrong guess may imply a risk above 1; a solution that does is refused."""
    new, ended = min(risk, 1.0) * health[group, SUSCEPTIBLE], model.exit_rate * health[group, INFECTED]
    after[group, SUSCEPTIBLE] = (1 - min(risk, 1.0)) * health[group, SUSCEPTIBLE]
    after[group, INFECTED] = (1 - model.exit_rate) * health[group, INFECTED] + new
    after[group, RECOVERED] = health[group, RECOVERED] + (1 - model.fatality[group]) * ended
    after[group, DEAD] = health[group, DEAD] + model.fatality[group] * ended


@formula
def _keep_accounts(model: Primitives, now: Moment, taxed: bool, path: Path, step: int) -> float:
    """Equations (9), (11) and (13). Returns saving, over how much it falls as high-income dollars per util rise."""
    choices = path.choices[step]
    living = (now.susceptible[LOW] + now.safe[LOW], now.susceptible[HIGH] + now.safe[HIGH])
    # The authors' government books each group's total as if it were an amount per living member.
    booked = (1.0, 1.0) if model.balanced_books else living
    deficit = now.transfers * booked[LOW] + model.interest_rate * path.debt[step]
    path.tax[step] = deficit / booked[HIGH] if taxed else 0.0

    earnings = model.productivity[HIGH] * total(now, choices, HIGH, HOURS)
    spending = path.price[step] * total(now, choices, HIGH, SERVICES) + total(now, choices, HIGH, GOODS)
    saving = earnings + model.interest_rate * path.bonds[step] - path.tax[step] - spending
    if step + 1 < len(path.bonds):
        path.bonds[step + 1] = path.bonds[step] + model.step_weeks * saving
        path.debt[step + 1] = path.debt[step] + (0.0 if taxed else model.step_weeks * deficit)
    return saving / (living[HIGH] * (model.productivity[HIGH] * choices[HIGH, SAFE, HOURS] + now.high_dollars_per_util))


@kernel
def backward(model: Primitives, timeline: Timeline, path: Path, cost: Floats) -> None:
    """Fill in the values of `path`, and the `cost` of infection that they imply: minus the multiplier on eq. 8.

    The three costates are large and nearly equal, so two are carried as shortfalls from that of the recovered.
    After the last step there is no more infection.
    """
    last, discount, staying = len(path.price) - 1, model.discount, 1 - model.exit_rate
    for group in range(2):
        dying = model.exit_rate * model.fatality[group]
        recovered = discount * _flow(model, timeline, path, last, group, SAFE) / (1 - discount)
        infected_shortfall = discount * dying * recovered / (1 - discount * staying)
        susceptible_shortfall = 0.0
        for step in range(last, timeline.first_aware - 1, -1):
            cost[step, group] = infected_shortfall - susceptible_shortfall
            path.values[step, group, SUSCEPTIBLE] = recovered - susceptible_shortfall
            path.values[step, group, INFECTED] = recovered - infected_shortfall
            path.values[step, group, RECOVERED] = recovered
            flow = _flow(model, timeline, path, step, group, SAFE)
            caution = flow - _flow(model, timeline, path, step, group, SUSCEPTIBLE)
            danger = min(path.risk[step, group], 1.0) * cost[step, group]
            susceptible_shortfall = discount * (susceptible_shortfall + caution + danger)
            infected_shortfall = discount * (staying * infected_shortfall + dying * recovered)
            recovered = discount * (recovered + flow)


@formula
def _flow(model: Primitives, timeline: Timeline, path: Path, step: int, group: int, health: int) -> float:
    """What a member is worth to the household in one step: utility, and earnings less spending."""
    services = path.choices[step, group, health, SERVICES]
    goods, hours = path.choices[step, group, health, GOODS], path.choices[step, group, health, HOURS]
    wage = model.productivity[group] * (path.price[step] if group == LOW else 1.0)
    consuming = (1 - model.traded_share) * log(services - model.subsistence) + model.traded_share * log(goods)
    utility = model.life_utility + (1 - timeline.containment[step]) * consuming - model.work_disutility / 2 * hours**2
    return model.step_weeks * (
        utility + (wage * hours - path.price[step] * services - goods) / path.dollars_per_util[step, group]
    )
