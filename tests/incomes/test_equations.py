"""The solution against the paper's own equations, written out again in its notation."""

import numpy as np
import pytest

from epimacro.models.incomes.outcomes.paths import Accounts
from epimacro.models.incomes.outcomes.welfare import mean_utility

CASES = {
    "baseline": {},
    "flexible wages": {"flexible_wages": True},
    "balanced books": {"balanced_books": True},
    "no subsistence": {"subsistence_per_week": 0},
    "another share": {"high_income_share": 0.26, "traded_share": 0.55},
    "hours at zero": {"r0": 2.6},
    "flexible hours at zero": {"r0": 2.6, "flexible_wages": True, "subsistence_per_week": 0},
}


def appendix_a(solution):
    """Each equation's two sides, over the weeks in which people are aware. Arrays are [week, group]."""
    steady, pi, path, timeline = solution.steady, solution.model, solution.path, solution.timeline
    parameters, aware = steady.parameters, slice(timeline.first_aware, None)
    beta, eta, theta = parameters.discount_factor ** (1 / 52), parameters.traded_share, steady.work_disutility
    rate, cbar, m = 1 / beta - 1, steady.subsistence, steady.life_utility
    pi_3 = np.array(pi.work_risk)
    pi_d = np.array([parameters.low_income_fatality, parameters.high_income_fatality]) * 7 / parameters.infection_days
    pi_r = 7 / parameters.infection_days - pi_d
    a_l, a_h = steady.wages[0] / steady.price, steady.wages[1]

    s, i, r, d = np.moveaxis(path.health[aware], 2, 0)
    (c1_s, c2_s, n_s), (c1_i, c2_i, n_i) = np.moveaxis(path.choices[aware], (2, 3), (0, 1))
    p1, appeal, season = (each[aware, None] for each in (path.price, 1 - timeline.containment, timeline.transmission))
    w = np.column_stack([p1 * a_l, np.full(len(p1), a_h)])
    lambda_b, lambda_tau = 1 / path.dollars_per_util[aware], -solution.infection_cost[aware]
    bonds, debt, gamma_l, gamma_h = path.bonds[aware], path.debt[aware], timeline.transfers[aware], -path.tax[aware]

    seen_1, seen_2 = ((i * each).sum(axis=1, keepdims=True) for each in (c1_i, c2_i))
    risk = pi.services_risk * c1_s * seen_1 + pi.goods_risk * c2_s * seen_2 + pi_3 * n_s * i * n_i
    risk = season * (risk + pi.other_risk * i.sum(axis=1, keepdims=True))
    c1, c2, n = s * c1_s + (i + r) * c1_i, s * c2_s + (i + r) * c2_i, s * n_s + (i + r) * n_i
    booked = np.ones_like(s) if parameters.balanced_books else s + i + r
    taxed = np.arange(len(path.price))[aware] >= parameters.tax_free_weeks

    def flow(c1, c2, n):
        utility = m + appeal * ((1 - eta) * np.log(c1 - cbar) + eta * np.log(c2)) - theta / 2 * n**2
        return utility + lambda_b * (w * n - p1 * c1 - c2)

    # The three costate equations, from appendix B's values in the last week.
    flow_s, flow_i = flow(c1_s, c2_s, n_s) + lambda_tau * risk, flow(c1_i, c2_i, n_i)
    lambda_s, lambda_i, lambda_r = np.zeros((3, *s.shape))
    lambda_s[-1] = lambda_r[-1] = flow_i[-1] / rate
    lambda_i[-1] = (flow_i[-1] + pi_r * lambda_r[-1]) / (rate + pi_r + pi_d)
    for t in reversed(range(len(s) - 1)):
        lambda_s[t] = beta * (flow_s[t + 1] + lambda_s[t + 1])
        lambda_i[t] = beta * (flow_i[t + 1] + (1 - pi_r - pi_d) * lambda_i[t + 1] + pi_r * lambda_r[t + 1])
        lambda_r[t] = beta * (flow_i[t + 1] + lambda_r[t + 1])

    choosing = slice(None) if parameters.flexible_wages else 1
    wanted = np.maximum(w * lambda_b + lambda_tau * pi_3 * season * i * n_i, 0)
    saving = w[:, 1] * n[:, 1] + rate * bonds + gamma_h - (p1 * c1 + c2)[:, 1]
    accounts = Accounts(solution)
    equations = {
        "good 1 clears": (c1.sum(axis=1), a_l * n[:, 0]),
        "high-income budget": (np.diff(bonds), saving[:-1]),
        "no Ponzi scheme": (1 + saving[-1], 1),
        "low-income budget": ((p1 * c1 + c2)[:, 0], w[:, 0] * n[:, 0] + gamma_l),
        "bonds": (lambda_b[:-1, 1], (1 + rate) * beta * lambda_b[1:, 1]),
        "susceptible": (s[1:], (s - s * risk)[:-1]),
        "infected": (i[1:], ((1 - pi_r - pi_d) * i + s * risk)[:-1]),
        "recovered": (r[1:], (r + pi_r * i)[:-1]),
        "dead": (d[1:], (d + pi_d * i)[:-1]),
        "infections' multiplier": (lambda_tau, lambda_i - lambda_s),
        "good 1, susceptible": (
            appeal * (1 - eta) / (c1_s - cbar),
            p1 * lambda_b - lambda_tau * season * pi.services_risk * seen_1,
        ),
        "good 2, susceptible": (appeal * eta / c2_s, lambda_b - lambda_tau * season * pi.goods_risk * seen_2),
        "good 1, others": (appeal * (1 - eta) / (c1_i - cbar), p1 * lambda_b),
        "good 2, others": (appeal * eta / c2_i, lambda_b),
        "hours, susceptible": (theta * n_s[:, choosing], wanted[:, choosing]),
        "hours, others": (theta * n_i[:, choosing], (w * lambda_b)[:, choosing]),
        "government budget": (debt[1:], (gamma_l * booked[:, 0] + gamma_h * booked[:, 1] + (1 + rate) * debt)[:-1]),
        "tax rule": (gamma_h * booked[:, 1], -rate * debt * taxed),
        "group spending": (accounts.spending[aware], p1 * c1 + c2),
        "group hours": (accounts.hours[aware], n),
    }
    if not parameters.flexible_wages:
        equations |= {"sticky wage": (w[:, 0], steady.wages[0]), "equal hours": (n_s[:, 0], n_i[:, 0])}
    if parameters.balanced_books:
        foreign = bonds - debt
        equations["good 2 clears"] = (np.diff(foreign), (a_h * n[:, 1] + rate * foreign - c2.sum(axis=1))[:-1])
    return equations


@pytest.mark.parametrize("case", CASES)
def test_every_equation_of_appendix_a_holds(solve, case):
    solution = solve(**CASES[case])
    for name, (left, right) in appendix_a(solution).items():
        limit = 1e-6 if name == "no Ponzi scheme" else 1e-9
        assert np.abs(left - right).max() <= limit * np.abs(right).max(), name
    assert (solution.path.choices[..., 2].min() == 0) == ("at zero" in case)


@pytest.mark.parametrize("share", [0.1, 0.18, 0.3])
@pytest.mark.parametrize("traded", [0.5, 0.55])
def test_the_steady_state_solves_appendix_b(prepare, share, traded):
    steady = prepare(high_income_share=share, traded_share=traded)[0].steady
    c1, c2, n = steady.bundle.T
    sizes, wages, p1 = np.array(steady.sizes), np.array(steady.wages), steady.price
    interest = np.array([0, (0.98 ** (-1 / 52) - 1) * 380_000])
    assert sizes @ c1 == pytest.approx(wages[0] / p1 * sizes[0] * n[0])
    assert sizes * (p1 * c1 + c2) == pytest.approx(sizes * wages * n + interest)
    assert steady.work_disutility * n == pytest.approx(wages * (1 - traded) / (c1 - steady.subsistence) / p1)
    assert (1 - traded) / (c1 - steady.subsistence) == pytest.approx(p1 * traded / c2)


def test_nobody_responds_before_they_notice(solve):
    path = solve().path
    assert (path.choices[:11] == path.choices[0]).all()
    assert (path.bonds[:12] == 380_000).all()
    assert (path.choices[11, :, 0] < path.choices[0, :, 0]).all()
    assert path.health[11, :, 1].sum() > 10 * path.health[0, :, 1].sum()


@pytest.mark.parametrize("parameters", [{"period_days": 7, "infection_days": 5}, {}], ids=["half weeks", "days"])
def test_no_other_plan_is_better_for_a_high_income_household(solve, parameters):
    """By brute force, and so without the costates: one household deviates while everyone else stays."""
    solution = solve(preset="incomes", **parameters)
    model, path, timeline = solution.model, solution.path, solution.timeline
    seen = path.health[:, :, 1, None] * path.choices[:, :, 1]
    marginal_risk = np.column_stack(
        [
            model.services_risk * seen[..., 0].sum(1),
            model.goods_risk * seen[..., 1].sum(1),
            model.work_risk[1] * seen[:, 1, 2],
        ]
    )
    weights = model.discount ** np.arange(len(seen))
    weights[-1] /= 1 - model.discount

    def lagrangian(plan):
        risk = (marginal_risk * plan[:, 0]).sum(axis=1) + model.other_risk * path.health[:, :, 1].sum(axis=1)
        s, i, r, _ = path.health[0, 1]
        people = []
        for chance in (model.step_weeks * timeline.transmission * risk).tolist():
            people.append((s, i + r))
            s, i, r = (
                s - chance * s,
                i + chance * s - model.exit_rate * i,
                r + model.exit_rate * (1 - model.fatality[1]) * i,
            )
        c1, c2, n = np.moveaxis(plan, 2, 0)
        utility = model.life_utility + (1 - timeline.containment[:, None]) * np.log((c1 - model.subsistence) * c2) / 2
        saving = model.productivity[1] * n - path.price[:, None] * c1 - c2
        return weights @ (
            people * (utility - model.work_disutility / 2 * n**2 + saving / path.dollars_per_util[0, 1])
        ).sum(axis=1)

    chosen = path.choices[:, 1]
    best = lagrangian(chosen)
    for days in (5, 30, 60):
        for health, item, change in np.ndindex(2, 3, 2):
            plan = chosen.copy()
            entry = (round(days / 7 / model.step_weeks), health, item)
            plan[entry] = max(plan[entry] + (-1) ** change * 0.002 * chosen[-1, 1, item], 0)
            assert lagrangian(plan) <= best + 1e-11


def test_lifetime_utility_follows_appendix_as_recursion_without_containment(solve):
    solution = solve({"transfers": {"per_week": 50, "months": 6}})
    steady, path, beta = solution.steady, solution.path, 0.98 ** (1 / 52)
    c1, c2, n = np.moveaxis(path.choices, 3, 0)
    each = 6.5 + np.log(c1 - steady.subsistence) / 2 + np.log(c2) / 2 - steady.work_disutility / 2 * n**2
    flows = path.health[..., 0] * each[..., 0] + (path.health[..., 1] + path.health[..., 2]) * each[..., 1]
    lifetime = flows[-1] / (1 - beta)
    for flow in flows[-2::-1]:
        lifetime = flow + beta * lifetime
    assert mean_utility(solution) * steady.sizes / (1 - beta) == pytest.approx(lifetime, rel=1e-11)
