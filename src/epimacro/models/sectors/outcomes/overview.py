"""What the calibration found, and the assumptions that a reader should know."""

import datetime as dt
from collections.abc import Iterator
from math import inf

from epimacro.models.sectors.settings.parameters import GROUPS, OLD_FROM, Parameters
from epimacro.models.sectors.solver.calibration import Calibration
from epimacro.notes import Note
from epimacro.policy.schedule import long_date
from epimacro.results.outcome import Fact, Overview

_SOURCE_NOTE = Note(
    "The draft published no results, and gives no value for the share of the young, hospital capacity, the first "
    "day's cases or overload_mortality. These results are its model under our choices of those inputs.",
    "caveat",
)
_OVERLOAD_NOTE = Note(
    "The rise in deaths when hospitals overflow (overload_mortality) drives the answer. Without it, at the "
    "paper's other values, no simple shutdown beats doing nothing.",
    "caveat",
    ("parameters", "overload_mortality"),
)


def overview_of(calibration: Calibration) -> Overview:
    parameters, transmission = calibration.parameters, calibration.transmission
    facts = {
        "r0": Fact("Reproduction number at the start", transmission.r0),
        "formula_r0": Fact("The same, by the draft's formula", transmission.formula_r0),
        "formula_work_share": Fact("Share of infections at work, by that formula", transmission.formula_work_share),
        "work_transmission": Fact("Transmission at work", transmission.rates.work),
        "home_transmission": Fact("Transmission outside work", transmission.rates.home),
        "hospital_transmission": Fact("Transmission in hospital", transmission.rates.hospital),
        "consumption": Fact("Usual mean consumption (a worker's output = 1)", calibration.usual_consumption),
        "life_year_value": Fact("A year of life (years of consumption)", parameters.life_year_in_consumption),
        "life_flow": Fact("Flow value of life (utils)", calibration.coefficients.life_flow),
    }
    sizes = {name: share * parameters.population for name, share in zip(GROUPS, parameters.group_shares, strict=True)}
    notes = [_SOURCE_NOTE, _OVERLOAD_NOTE, *_overridden(calibration)]
    ages = dict(zip(GROUPS, [(0, OLD_FROM), (0, OLD_FROM), (OLD_FROM, inf)], strict=True))
    return Overview(
        parameters.population,
        parameters.output_days,
        sizes,
        facts,
        _assumptions(calibration),
        notes,
        group_ages=ages,
        vaccine=parameters.vaccine,
    )


def _overridden(calibration: Calibration) -> Iterator[Note]:
    parameters, transmission = calibration.parameters, calibration.transmission
    direct = [name for name in ("work_transmission", "home_transmission") if getattr(parameters, name) is not None]
    if parameters.r0 is not None and direct:
        yield Note(
            f"With {' and '.join(direct)} given, each case infects {transmission.r0:.3g} others, "
            f"not r0 = {parameters.r0:g}.",
            "caveat",
            ("parameters", direct[0]),
        )
    if transmission.rates.hospital < parameters.hospital_transmission:
        yield Note(
            f"Hospitals alone would spread more than r0 leaves for outside work, so hospital_transmission is cut to "
            f"{transmission.rates.hospital:.3g} and nobody is infected at home.",
            "caveat",
            ("parameters", "hospital_transmission"),
        )


def _assumptions(calibration: Calibration) -> list[str]:
    parameters, transmission = calibration.parameters, calibration.transmission
    formula = ""
    if not parameters.exact_r0:
        formula = f" The draft's approximate formula, which r0 follows, puts that at {transmission.formula_r0:.3g}."
    vaccine = "There is no vaccine: the epidemic runs until it dies out."
    if parameters.vaccine.day < inf:
        date = parameters.start_date + dt.timedelta(parameters.vaccine.day)
        vaccine = f"A vaccine stops all new infections on {long_date(date)}. Those already infected run their course."
    dollars = f"A statistical life is worth ${parameters.value_of_life:,.0f}, which makes a year of life worth"
    return [
        f"The run starts on {long_date(parameters.start_date)} with {100 * parameters.initial_infected_share:.3g}% "
        "of people infected; “ever infected” counts only later infections. With nobody immune, each case would "
        f"infect {transmission.r0:.3g} others.{formula}",
        vaccine,
        _hospitals(parameters),
        f"{dollars if parameters.life_year_value is None else 'A year of life is worth'} "
        f"{parameters.life_year_in_consumption:.3g} years of consumption. The old expect to live "
        f"{parameters.old_life_years:g} more years; the young never age, and nobody is born.",
        f"{100 * parameters.young_share:.3g}% of people are under 65, and all of them work when well: "
        f"{100 * parameters.basic_share:.3g}% in the basic sector, which stays open and staffs the hospitals.",
        "Nobody saves or changes sector, and nobody changes their behaviour for fear of infection"
        + (", beyond the dated distancing." if parameters.distancing else "."),
        "All workers consume the same, and so do all non-workers. A planner who weights everyone equally sets the "
        f"transfer between them each day, at a {parameters.transfer_cost_form} cost with coefficient "
        f"{parameters.transfer_cost:g}. Support counts whole groups, before anyone knows their own health.",
    ]


def _hospitals(parameters: Parameters) -> str:
    ratio = parameters.max_overload_ratio
    return (
        f"Hospitals have {100_000 * parameters.hospital_capacity:,.3g} emergency beds for each 100,000 people. "
        "Beyond that, every patient's risk of death rises in line with the excess"
        + ("." if ratio is None else f", to at most {ratio:g} times the usual.")
    )
