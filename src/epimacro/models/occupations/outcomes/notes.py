"""What qualifies one policy's numbers."""

from collections.abc import Iterator

from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.settings.policy import Policy
from epimacro.models.occupations.solver.days import Run
from epimacro.notes import Note
from epimacro.policy.instrument import instruments_of

_STILL_GOING = 1e-4
_NOTABLE_LATE_SHARE = 0.1


def caveats(run: Run, policy: Policy, parameters: Parameters) -> list[Note]:
    return [*_free_instruments(run, parameters), *_lockdown(run), *_horizon(run, policy, parameters)]


def _free_instruments(run: Run, parameters: Parameters) -> Iterator[Note]:
    timeline = run.timeline
    if tests := run.history.tests[: parameters.counted_days].sum() * (1 - parameters.old_share):
        yield Note(
            f"Tests cost nothing in this model, and this policy uses {float(f'{tests:.3g}'):,g} a head. "
            "Set their cost against its gain in output.",
            "caveat",
            ("testing",),
        )
    if timeline.enforcement.any():
        text = "Tracking costs nothing to run in this model. Its only cost is the work lost by those kept at home."
        yield Note(text, "caveat", ("tracking",))
    if timeline.antibodies.any():
        text = "Antibody tests cost nothing in this model, and never show immunity in someone who has none."
        yield Note(text, "caveat", ("antibody_tests",))
    if timeline.visas.any():
        text = "Visas cost nothing in this model, and nobody forges one or catches the virus to get one."
        yield Note(text, "caveat", ("visas",))


def _lockdown(run: Run) -> Iterator[Note]:
    locked = run.timeline.lockdown.any(axis=1)
    if locked.any():
        text = "The lockdown reaches only work, and costs only the output lost by working from home."
        if not run.timeline.enforcement[locked].any():
            text += " With no tracking, those at home still spread the virus in public."
        yield Note(text, "caveat", ("lockdown",))


def _horizon(run: Run, policy: Policy, parameters: Parameters) -> Iterator[Note]:
    infected = run.history.infected[-1].sum() * (1 - parameters.old_share)
    if not parameters.run_to_end and (run.history.growth >= 1 or infected > _STILL_GOING):
        yield Note(
            "The epidemic is not over when the run ends, so some deaths are only postponed. "
            "parameters.run_to_end = true counts them all.",
            "caveat",
            ("parameters", "run_to_end"),
        )
    deaths, counted = run.history.deaths, parameters.counted_days
    if deaths[counted:].sum() > _NOTABLE_LATE_SHARE * deaths.sum():
        yield Note(
            f"Much of the epidemic comes after the {counted:,} days over which output is measured. "
            "Raise parameters.output_days to count its cost.",
            "caveat",
            ("parameters", "output_days"),
        )
    lasting = any(each.lasts for each in instruments_of(policy).values())
    if parameters.run_to_end and parameters.vaccine_months is None and lasting:
        text = "This policy never ends. With no vaccine, lifting it could restart the epidemic."
        yield Note(text, "caveat", ("parameters", "vaccine_months"))
