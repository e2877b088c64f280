"""The two halves of an iteration: the economy forwards in time, and the cost of infection backwards."""

from math import isnan, log

from epimacro.models.incomes.settings.parameters import HIGH, LOW
from epimacro.models.incomes.solver.markets import Moment, clear_markets, exposure, total
from epimacro.models.incomes.solver.terms import (
    DEAD,
    GOODS,
    HOURS,
    INFECTED,
    RECOVERED,
    SAFE,
    SERVICES,
    SUSCEPTIBLE,
    Path,
    Terms,
)
from epimacro.models.incomes.solver.timeline import Timeline
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import formula, kernel

SOLVED = -1


@kernel
def forward(terms: Terms, timeline: Timeline, cost: Floats, high_surplus: float, path: Path) -> tuple[int, float]:
    """Fill in `path`, given each step's `cost` of infection by group and the high-income group's constant surplus.

    Returns the step whose markets cannot clear, or SOLVED; and the relative rise in that surplus which would
    about end saving in the last step.
    """
    steps, rise = len(path.price), 0.0
    price, surplus = path.price[0], path.surplus[0, LOW]
    for step in range(steps):
        health, choices, season = path.health[step], path.choices[step], timeline.transmission[step]
        now = Moment(
            (health[LOW, SUSCEPTIBLE], health[HIGH, SUSCEPTIBLE]),
            (health[LOW, INFECTED], health[HIGH, INFECTED]),
            (health[LOW, INFECTED] + health[LOW, RECOVERED], health[HIGH, INFECTED] + health[HIGH, RECOVERED]),
            (season * cost[step, LOW], season * cost[step, HIGH]),
            timeline.appeal[step],
            timeline.transfers[step],
            high_surplus,
        )
        if step >= timeline.first_aware:
            price, surplus = clear_markets(terms, now, price, surplus, choices)
            if isnan(surplus):
                return step, 0.0
            path.price[step], path.surplus[step, LOW], path.surplus[step, HIGH] = price, surplus, high_surplus
            rise = _keep_accounts(terms, now, step >= timeline.first_taxed, path, step)
        for group in range(2):
            path.risk[step, group] = terms.step_weeks * season * _weekly_risk(terms, now, choices, group)
            if step + 1 < steps:
                _spread(terms, group, path.risk[step, group], health, path.health[step + 1])
    return SOLVED, rise * terms.discount ** (steps - 1 - timeline.first_aware)


@formula
def _weekly_risk(terms: Terms, now: Moment, choices: Floats, group: int) -> float:
    """Equation (8), for one susceptible person."""
    return (
        terms.services_risk * choices[group, SUSCEPTIBLE, SERVICES] * exposure(now, choices, SERVICES)
        + terms.goods_risk * choices[group, SUSCEPTIBLE, GOODS] * exposure(now, choices, GOODS)
        + terms.work_risk[group]
        * choices[group, SUSCEPTIBLE, HOURS]
        * now.infected[group]
        * choices[group, SAFE, HOURS]
        + terms.other_risk * (now.infected[LOW] + now.infected[HIGH])
    )


@formula
def _spread(terms: Terms, group: int, risk: float, health: Floats, after: Floats) -> None:
    """Equations (4) to (7). A wrong guess may imply a risk above 1; a solution that does is refused."""
    new, ended = min(risk, 1.0) * health[group, SUSCEPTIBLE], terms.exit_rate * health[group, INFECTED]
    after[group, SUSCEPTIBLE] = (1 - min(risk, 1.0)) * health[group, SUSCEPTIBLE]
    after[group, INFECTED] = (1 - terms.exit_rate) * health[group, INFECTED] + new
    after[group, RECOVERED] = health[group, RECOVERED] + (1 - terms.fatality[group]) * ended
    after[group, DEAD] = health[group, DEAD] + terms.fatality[group] * ended


@formula
def _keep_accounts(terms: Terms, now: Moment, taxed: bool, path: Path, step: int) -> float:
    """Equations (9), (11) and (13). Returns saving, over how much it falls as the high-income surplus rises."""
    choices = path.choices[step]
    living = (now.susceptible[LOW] + now.safe[LOW], now.susceptible[HIGH] + now.safe[HIGH])
    # The authors' government books each group's total as if it were an amount per living member.
    booked = (1.0, 1.0) if terms.balanced_books else living
    deficit = now.transfers * booked[LOW] + terms.interest_rate * path.debt[step]
    path.tax[step] = deficit / booked[HIGH] if taxed else 0.0

    earnings = terms.productivity[HIGH] * total(now, choices, HIGH, HOURS)
    spending = path.price[step] * total(now, choices, HIGH, SERVICES) + total(now, choices, HIGH, GOODS)
    saving = earnings + terms.interest_rate * path.bonds[step] - path.tax[step] - spending
    if step + 1 < len(path.bonds):
        path.bonds[step + 1] = path.bonds[step] + terms.step_weeks * saving
        path.debt[step + 1] = path.debt[step] + (0.0 if taxed else terms.step_weeks * deficit)
    return saving / (living[HIGH] * (terms.productivity[HIGH] * choices[HIGH, SAFE, HOURS] + now.high_income_surplus))


@kernel
def backward(terms: Terms, timeline: Timeline, path: Path, cost: Floats) -> None:
    """Fill in the `cost` of infection that `path` implies: minus appendix A's multiplier on new infections.

    The three costates are large and nearly equal, so two are carried as shortfalls from that of the recovered.
    After the last step there is no more infection.
    """
    last, discount, staying = len(path.price) - 1, terms.discount, 1 - terms.exit_rate
    for group in range(2):
        dying = terms.exit_rate * terms.fatality[group]
        recovered = discount * _flow(terms, timeline, path, last, group, SAFE) / (1 - discount)
        infected_shortfall = discount * dying * recovered / (1 - discount * staying)
        susceptible_shortfall = 0.0
        cost[last, group] = infected_shortfall
        for step in range(last, timeline.first_aware, -1):
            flow = _flow(terms, timeline, path, step, group, SAFE)
            caution = flow - _flow(terms, timeline, path, step, group, SUSCEPTIBLE)
            danger = min(path.risk[step, group], 1.0) * cost[step, group]
            susceptible_shortfall = discount * (susceptible_shortfall + caution + danger)
            infected_shortfall = discount * (staying * infected_shortfall + dying * recovered)
            recovered = discount * (recovered + flow)
            cost[step - 1, group] = infected_shortfall - susceptible_shortfall


@formula
def _flow(terms: Terms, timeline: Timeline, path: Path, step: int, group: int, health: int) -> float:
    """What a member is worth to the household in one step: utility, and earnings less spending."""
    services = path.choices[step, group, health, SERVICES]
    goods, hours = path.choices[step, group, health, GOODS], path.choices[step, group, health, HOURS]
    wage = terms.productivity[group] * (path.price[step] if group == LOW else 1.0)
    consuming = (1 - terms.traded_share) * log(services - terms.subsistence) + terms.traded_share * log(goods)
    utility = terms.life_utility + timeline.appeal[step] * consuming - terms.work_cost / 2 * hours**2
    return terms.step_weeks * (
        utility + (wage * hours - path.price[step] * services - goods) / path.surplus[step, group]
    )
