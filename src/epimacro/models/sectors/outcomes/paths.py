"""A simulation's daily series."""

import numpy as np

from epimacro.models.sectors.solver.dynamics import consumption_path
from epimacro.models.sectors.solver.reproduction import reproduction_numbers
from epimacro.models.sectors.solver.simulation import Simulation
from epimacro.models.sectors.solver.terms import (
    ASYMPTOMATIC,
    BASIC,
    DEATHS,
    HOSPITAL,
    LIVING,
    LUXURY,
    RECOVERED,
    SUSCEPTIBLE,
    SYMPTOMATIC,
    WORK,
)
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Variable

_ALL_GROUPS = np.ones(3)
"""A product with this is several times as fast as a sum over so short an axis."""


def head_counts(simulation: Simulation) -> tuple[Floats, Floats]:
    """Workers and the living, at the start of each day."""
    x = simulation.daily
    fit = x[:, SUSCEPTIBLE] + x[:, ASYMPTOMATIC] + x[:, RECOVERED]
    workers = fit[:, BASIC] + (1 - simulation.daily_shutdown) * fit[:, LUXURY]
    return workers, (fit + x[:, SYMPTOMATIC] + x[:, HOSPITAL]) @ _ALL_GROUPS


def series(simulation: Simulation, workers: Floats, people: Floats) -> dict[str, Variable]:
    calibration, x, shut = simulation.calibration, simulation.daily, simulation.daily_shutdown
    to_pct = 100 / np.array(calibration.parameters.group_shares)
    infected = x[:, ASYMPTOMATIC] + x[:, SYMPTOMATIC] + x[:, HOSPITAL]
    output = np.append(np.diff(x[:, WORK] @ _ALL_GROUPS), workers[-1]) / calibration.parameters.young_share
    at_work, others = consumption_path(workers, people, calibration.terms)
    number = reproduction_numbers(np.ascontiguousarray(x), shut, simulation.transmission, calibration.terms)

    def everyone(title: str, shares: Floats) -> Variable:
        return Variable(title, "% of people", ("date",), shares @ (100 * _ALL_GROUPS))

    def consumption(title: str, level: Floats) -> Variable:
        return Variable(title, "usual mean = 100", ("date",), 100 / calibration.usual_consumption * level)

    return {
        "infected_pct": everyone("Infected", infected),
        "hospital_pct": everyone("In hospital", x[:, HOSPITAL]),
        "cumulative_deaths_pct": everyone("Deaths", x[:, DEATHS]),
        "reproduction_number": Variable("Reproduction number", "", ("date",), number),
        "shutdown_pct": Variable("Shut", "% of the luxury sector", ("date",), 100 * shut),
        "output_index": Variable("Output", "no epidemic = 100", ("date",), 100 * output),
        "worker_consumption_index": consumption("Workers' consumption", at_work),
        "non_worker_consumption_index": consumption("Non-workers' consumption", others),
        "group_infected_pct": Variable("Infected", "% of the group", ("date", "group"), infected * to_pct),
        "group_cumulative_deaths_pct": Variable("Deaths", "% of the group", ("date", "group"), x[:, DEATHS] * to_pct),
        "health_pct": Variable("People", "% of the group", ("date", "health", "group"), x[:, :LIVING] * to_pct),
    }
