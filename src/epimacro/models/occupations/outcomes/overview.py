"""What the calibration found, and the assumptions that a reader should know."""

import datetime as dt
from math import inf, isclose

from epimacro.models.occupations.settings.parameters import ADULT, RETIRED, UK_FATALITY, Parameters
from epimacro.models.occupations.solver.disease import cases_per_transmission
from epimacro.models.occupations.solver.steady_state import SteadyState, table_income_share
from epimacro.models.occupations.states import COMMUTING, GROUP_NAMES, JOB_NAMES, SELF_EMPLOYED, WELL
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import long_date
from epimacro.results.outcome import Fact, Overview

_READINGS = {
    "program": "Contagion and fear follow the authors' program (reading = \"program\"), not the paper's text: of the "
    "old, only unconfirmed cases without symptoms spread the virus; colleagues at home can still infect a "
    "workplace; and people fear every case, quarantined or not.",
    "text": "Contagion and fear follow the paper's text (reading = \"text\"), not the authors' program: all the "
    "infected old can spread the virus, only commuters infect a workplace, and people fear the latest true risk.",
}


def overview_of(parameters: Parameters, steady: SteadyState, transmission: float, sizes: Floats) -> Overview:
    r0 = transmission * cases_per_transmission(parameters, steady)
    return Overview(
        parameters.population,
        parameters.counted_days,
        dict(zip(GROUP_NAMES, parameters.population * sizes / sizes.sum(), strict=True)),
        _calibration(steady, transmission, r0),
        _assumptions(parameters, r0),
        _warnings(parameters),
        group_ages=dict(zip(GROUP_NAMES, [(ADULT, RETIRED), (ADULT, RETIRED), (RETIRED, inf)], strict=True)),
        vaccine=parameters.vaccine,
    )


def _calibration(steady: SteadyState, transmission: float, r0: float) -> dict[str, Fact]:
    technology = steady.technology
    facts = {
        "r0": Fact("People infected by each case at the start", r0),
        "transmission": Fact("Daily transmission", transmission),
        "output": Fact("Output (model units a day)", float(steady.pay @ steady.effort.sum(axis=1))),
        "low_skill_income_share": Fact("Low-skill share of income", technology.low_skill_share),
        "sick_commute_cost": Fact("Disutility of commuting when sick", steady.tastes.sick_commute_cost),
    }
    for skill, name in enumerate(GROUP_NAMES[:2]):
        key, alone = name.replace("-", "_"), technology.efficiency[3 * skill + SELF_EMPLOYED, WELL, COMMUTING]
        facts[f"{key}_manager_share"] = Fact(
            f"Managers' share of {name} firms' income", technology.manager_share[skill]
        )
        facts[f"{key}_self_employed_productivity"] = Fact(f"Productivity of the {name} self-employed", alone)
    at_home = (steady.people * steady.home).sum(axis=1) / steady.people.sum(axis=1)
    for job, name in enumerate(JOB_NAMES):
        key = name.replace("-", "_").replace(" ", "_")
        facts[f"{key}_home_pct"] = Fact(f"Usually at home: {name} (%)", 100 * at_home[job])
        if job % 3 != SELF_EMPLOYED:
            facts[f"{key}_appeal"] = Fact(f"Appeal over self-employment: {name}", steady.tastes.job_appeal[job])
    return facts


def _assumptions(parameters: Parameters, r0: float) -> list[str]:
    def date(day: float) -> str:
        return long_date(parameters.start_date + dt.timedelta(day))

    spread = f"Unchecked, each case would infect {r0:.3g} others"
    if not parameters.exact_r0:
        spread += f"; r0 = {parameters.r0:.3g} is the paper's rougher measure (exact_r0 = false)"
    vaccine, share = parameters.vaccine.day, parameters.low_skill_income_share
    sentences = [
        f"The outbreak starts on {date(0)} with {100 * parameters.initial_infected_share:.3g}% of people infected. "
        f"{spread}.",
        f"The virus kills {100 * parameters.young.fatality:.3g}% of the infected aged 25 to 64 and "
        f"{100 * parameters.old.fatality:.3g}% of those older. Hospitals never fill, and immunity lasts.",
        (
            f"A vaccine stops transmission and ends all policies on {date(vaccine)}. "
            if vaccine < inf
            else "No vaccine comes. "
        )
        + (
            "The run goes on until the epidemic is over. A fraction of one case is enough to restart it."
            if parameters.run_to_end
            else f"The run ends on {date(parameters.days - 1)}."
        ),
        _READINGS[parameters.reading],
        "The model covers people aged 25 or more. They spend what they earn each day, do not look ahead, and learn "
        "their own health only from tests. It has no measure of lifetime welfare, and tests cost nothing.",
        "Fear rises with the chance of infection, not with how deadly the virus is. The paper set its strength to "
        "match forecasts of UK output in 2020.",
    ]
    if share is not None:
        sentences.append(
            f"The low-skilled get {share:.1%} of income (low_skill_income_share), where employment and wages alone "
            f"would give {table_income_share(parameters):.1%}."
        )
    return sentences


def _warnings(parameters: Parameters) -> list[Note]:
    if not isclose(parameters.old.fatality, UK_FATALITY["old"], rel_tol=1e-3):
        return []
    text = (
        f"The paper's UK fatality rates ({parameters.young.fatality:.1%} of infections under 65, "
        f"{parameters.old.fatality:.0%} above) were matched to early reported deaths, and are far above later "
        "estimates of about 1% overall. Compare policies with them, but do not quote their death tolls."
    )
    return [Note(text, "caveat", ("parameters", "old", "fatality"))]
