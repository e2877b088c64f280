"""The two-income model's baseline path, against the same sweeps in plain Python.

The peer works on Python floats and lists, which is several times as fast as running the kernels uncompiled.
"""

from math import exp, log

from _timing import best_times, show

from epimacro.models.incomes import MODEL
from epimacro.models.incomes.solver.transition import Transition
from epimacro.scenario.resolve import resolve

Rows = list[list[float]]


class PlainSweeps:
    """Sticky wages, weekly steps and the paper's fiscal accounts."""

    def __init__(self, solved: Transition) -> None:
        self.steady, self.terms, timeline = solved.steady, solved.terms, solved.timeline
        self.weeks = list(zip(*(each.tolist() for each in timeline[:3]), strict=True))
        self.first_aware, self.first_taxed = timeline.first_aware, timeline.first_taxed

    def solve(self) -> float:
        """The share who die."""
        steady, terms = self.steady, self.terms
        usual = [terms.fatality[j] * steady.utility(j) / (1 - terms.discount) for j in (0, 1)]
        cost, high = [usual] * len(self.weeks), steady.surplus[1]
        while True:
            history, rise, dead = self.forward(cost, high)
            implied = self.backward(history)
            pairs = list(zip(cost, implied, strict=True))[self.first_aware :]
            error = max(abs(new[j] - old[j]) / (usual[j] + 1) for old, new in pairs for j in (0, 1))
            if max(error, abs(rise)) <= steady.parameters.tolerance:
                return dead
            cost, high = implied, high * exp(rise)

    def choose(self, surplus: list[float], i: list[float], fear: list[float], appeal: float) -> tuple[Rows, Rows]:
        terms, price = self.terms, self.steady.price
        on_1, on_2 = appeal * (1 - terms.traded_share), appeal * terms.traded_share
        safe = [[terms.subsistence + on_1 * x / price, on_2 * x, 0.0] for x in surplus]
        risk_1 = terms.services_risk * (i[0] * safe[0][0] + i[1] * safe[1][0])
        risk_2 = terms.goods_risk * (i[0] * safe[0][1] + i[1] * safe[1][1])
        wary = [
            [terms.subsistence + on_1 / (price / x + k * risk_1), on_2 / (1 / x + k * risk_2), 0.0]
            for x, k in zip(surplus, fear, strict=True)
        ]
        return wary, safe

    def forward(self, cost: Rows, high: float) -> tuple[list[tuple], float, float]:
        steady, terms, price = self.steady, self.terms, self.steady.price
        seed, rate = steady.parameters.initial_infected_share, terms.interest_rate
        s, i, r = [(1 - seed) * n for n in steady.sizes], [seed * n for n in steady.sizes], [0.0, 0.0]
        wary = safe = [[steady.services(j), steady.goods(j), steady.hours(j)] for j in (0, 1)]
        low, bonds, debt, history = steady.surplus[0], steady.parameters.wealth_per_person, 0.0, []

        def total(j: int, item: int) -> float:
            return s[j] * wary[j][item] + (i[j] + r[j]) * safe[j][item]

        for week, (appeal, transfers, season) in enumerate(self.weeks):
            if week >= self.first_aware:
                fear, last = [season * k for k in cost[week]], None
                while True:
                    wary, safe = self.choose([low, high], i, fear, appeal)
                    gap = total(0, 1) / (price * total(1, 0) + transfers) - 1
                    if abs(gap) < 2e-14:
                        break
                    slope = (gap - last[1]) / log(low / last[0]) if last else 1
                    last, low = (low, gap), low * exp(-gap / slope)
                alive = [s[j] + i[j] + r[j] for j in (0, 1)]
                wary[0][2] = safe[0][2] = (total(0, 0) + total(1, 0)) / terms.productivity[0] / alive[0]
                safe[1][2] = steady.wages[1] / (terms.work_cost * high)
                wary[1][2] = safe[1][2] * max(1 - fear[1] * terms.work_risk[1] * i[1] / terms.work_cost, 0)
                deficit, taxed = transfers * alive[0] + rate * debt, week >= self.first_taxed
                saving = steady.wages[1] * total(1, 2) + rate * bonds - price * total(1, 0) - total(1, 1)
                saving -= taxed * deficit / alive[1]
                bonds, debt = bonds + saving, debt + (not taxed) * deficit
            risk_1 = terms.services_risk * (i[0] * safe[0][0] + i[1] * safe[1][0])
            risk_2 = terms.goods_risk * (i[0] * safe[0][1] + i[1] * safe[1][1])
            other = terms.other_risk * (i[0] + i[1])
            risk = [
                season * (risk_1 * c1 + risk_2 * c2 + terms.work_risk[j] * n * i[j] * safe[j][2] + other)
                for j, (c1, c2, n) in enumerate(wary)
            ]
            history.append((wary, safe, risk, (low, high), appeal))
            for j in (0, 1):
                new, ended = risk[j] * s[j], terms.exit_rate * i[j]
                s[j], i[j], r[j] = s[j] - new, i[j] + new - ended, r[j] + (1 - terms.fatality[j]) * ended
        rise = saving / (alive[1] * (steady.wages[1] * safe[1][2] + high))
        return history, rise * terms.discount ** (week - self.first_aware), 1 - sum(s + i + r)

    def backward(self, history: list[tuple]) -> Rows:
        terms, price, discount = self.terms, self.steady.price, self.terms.discount
        cost = [[0.0, 0.0] for _ in history]

        def flow(j: int, choices: Rows, surplus: tuple[float, float], appeal: float) -> float:
            c1, c2, n = choices[j]
            consuming = (1 - terms.traded_share) * log(c1 - terms.subsistence) + terms.traded_share * log(c2)
            saving = self.steady.wages[j] * n - price * c1 - c2
            return terms.life_utility + appeal * consuming - terms.work_cost / 2 * n * n + saving / surplus[j]

        for j in (0, 1):
            dying, staying = terms.exit_rate * terms.fatality[j], 1 - terms.exit_rate
            recovered = flow(j, history[-1][1], *history[-1][3:]) / terms.interest_rate
            cost[-1][j] = infected = discount * dying * recovered / (1 - discount * staying)
            susceptible = 0.0
            for week in range(len(history) - 1, self.first_aware, -1):
                wary, safe, risk, surplus, appeal = history[week]
                usual = flow(j, safe, surplus, appeal)
                susceptible += usual - flow(j, wary, surplus, appeal) + risk[j] * cost[week][j]
                susceptible, infected = discount * susceptible, discount * (staying * infected + dying * recovered)
                recovered = discount * (recovered + usual)
                cost[week - 1][j] = infected - susceptible
        return cost


def main() -> None:
    scenario = resolve("ert")
    economy, policy = MODEL.calibrate(scenario.parameters), scenario.policies["baseline"]
    solved = economy.solve(policy)
    peer = PlainSweeps(solved)
    gap = abs(peer.solve() / solved.path.health[-1, :, 3].sum() - 1)
    path, plain, outcome, calibration = best_times(
        lambda: economy.solve(policy),
        peer.solve,
        lambda: economy.evaluate(policy),
        lambda: MODEL.calibrate(scenario.parameters),
    )
    show("incomes: baseline path", 1e3 * path, "ms", at_most=10)
    show("incomes: the same sweeps in plain Python", 1e3 * plain, "ms")
    show("incomes: times as fast as plain Python", plain / path, at_least=30)
    show("incomes: relative gap between their deaths", gap, at_most=1e-8)
    show("incomes: path, equal-fatality path, welfare and checks", 1e3 * outcome, "ms")
    show("incomes: both calibrations and the path with no policy", 1e3 * calibration, "ms")


if __name__ == "__main__":
    main()
