"""A simulation's daily series."""

import numpy as np

from epimacro.models.sectors import equations
from epimacro.models.sectors.equations import EVERYONE
from epimacro.models.sectors.solver.dynamics import consumption_path
from epimacro.models.sectors.solver.reproduction import reproduction_numbers
from epimacro.models.sectors.solver.simulation import Simulation
from epimacro.models.sectors.symbols import (
    ASYMPTOMATIC,
    DEATHS,
    HOSPITAL,
    LIVING,
    SYMPTOMATIC,
    WORK,
)
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Variable


def head_counts(simulation: Simulation) -> tuple[Floats, Floats]:
    """Workers and the living, at the start of each day."""
    x = simulation.daily
    return equations.workers(x, simulation.daily_shutdown) @ EVERYONE, equations.alive(x) @ EVERYONE


def series(simulation: Simulation, workers: Floats, people: Floats) -> dict[str, Variable]:
    calibration, x, shut = simulation.calibration, simulation.daily, simulation.daily_shutdown
    to_pct = 100 / np.array(calibration.parameters.group_shares)
    infected = x[:, ASYMPTOMATIC] + x[:, SYMPTOMATIC] + x[:, HOSPITAL]
    output = np.append(np.diff(x[:, WORK] @ EVERYONE), workers[-1]) / calibration.parameters.young_share
    at_work, others = consumption_path(workers, people, calibration.coefficients)
    number = reproduction_numbers(np.ascontiguousarray(x), shut, simulation.transmission, calibration.coefficients)

    def everyone(title: str, shares: Floats) -> Variable:
        return Variable(title, "% of people", ("date",), shares @ (100 * EVERYONE))

    def consumption(title: str, amount: Floats) -> Variable:
        return Variable(title, "usual mean = 100", ("date",), 100 / calibration.usual_consumption * amount)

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
