"""Every neutral preset, with all its policies, in every country and for every pathogen.

Each country that has the data is solved with covid-19, and each pathogen in the US, Italy and Nigeria.
Name presets to try only those. The exit status is 1 if any case fails.
"""

import sys
import time

from _timing import show

import epimacro
from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogens
from epimacro.models.registry import model_of_preset
from epimacro.scenario.resolve import resolve

NEUTRAL = [name for name, model in model_of_preset().items() if model.presets[name].country]


def has_the_data(preset: str, country: str) -> bool:
    """Some models do without a figure that others need."""
    try:
        resolve({"preset": preset, "country": country})
    except epimacro.InputError as error:
        return "the data have no figure" not in str(error)
    return True


def cases_for(preset: str) -> dict[str, list[tuple[str, str]]]:
    everywhere = [(code, "covid-19") for code in countries() if has_the_data(preset, code)]
    diseases = [(code, name) for name in pathogens() for code in ("USA", "ITA", "NGA")]
    return {f"{len(everywhere)} countries": everywhere, f"{len(pathogens())} pathogens x 3 countries": diseases}


def fault(preset: str, country: str, pathogen: str) -> str:
    """Why the case has no believable answer, or nothing if it has one."""
    try:
        table = epimacro.run({"preset": preset, "country": country, "pathogen": pathogen}).summary()
    except epimacro.EpimacroError as error:
        return str(error)
    possible = table.eval("0 < deaths_pct <= ever_infected_pct <= 100 and 0 < peak_infected_pct <= 100")
    possible &= table["output_index"].between(0, 110)
    return "" if possible.all() else f"impossible results under {', '.join(table.index[~possible])}"


def main(presets: list[str]) -> int:
    failures = 0
    for preset in presets:
        fault(preset, "USA", "covid-19")  # Compiles the solver.
        for title, cases in cases_for(preset).items():
            start, failed = time.process_time(), 0
            for country, pathogen in cases:
                if cause := fault(preset, country, pathogen):
                    failed += 1
                    print(f"  {preset}, {country}, {pathogen}: {cause}", flush=True)
            show(f"{preset}, {title}: failures", failed, at_most=0)
            show("  processor time for each", (time.process_time() - start) / len(cases), "s")
            sys.stdout.flush()
            failures += failed
    return failures


if __name__ == "__main__":
    sys.exit(1 if main(sys.argv[1:] or NEUTRAL) else 0)
