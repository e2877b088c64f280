"""What must be said beside one policy's numbers."""

from collections.abc import Iterator

import numpy as np

from epimacro.models.sectors.solver.calibration import Calibration
from epimacro.models.sectors.solver.reproduction import reproduction_numbers
from epimacro.models.sectors.solver.simulation import Converged
from epimacro.notes import Note


def reach_of_a_shutdown(calibration: Calibration) -> Note:
    """The same for every policy that shuts anything."""
    rates = np.array([calibration.transmission.rates])
    lowest = reproduction_numbers(calibration.healthy[None], np.ones(1), rates, calibration.coefficients)[0]
    return Note(
        "A shutdown reaches only infection at work in the luxury sector, not in shops, schools or homes. Shutting all "
        f"of it takes the first reproduction number from {calibration.transmission.r0:.2f} to {lowest:.2f}.",
        "caveat",
        ("shutdown",),
    )


def policy_notes(converged: Converged, peak_patients: float) -> Iterator[Note]:
    simulation = converged.simulation
    coefficients, ratio = simulation.calibration.coefficients, simulation.calibration.parameters.max_overload_ratio
    if converged.extended:
        text = f"The epidemic outlasts horizon_days, so the run goes on to day {simulation.days:,}."
        yield Note(text, field=("parameters", "horizon_days"))
    if share := simulation.lasting_share:
        text = f"The schedule never reopens: {100 * share:.3g}% of the luxury sector stays shut for ever."
        yield Note(text, "caveat", ("shutdown", "schedule"))
    overload = coefficients.overload * (peak_patients - coefficients.capacity)
    if ratio and ratio > 1 and overload > max(coefficients.most_overload) > 0:
        yield Note(
            f"Hospitals are so full at the peak that fatality is at its ceiling (max_overload_ratio = {ratio:g}), so "
            "a somewhat lower peak would not make any patient safer.",
            "caveat",
            ("parameters", "max_overload_ratio"),
        )
