"""What qualifies one policy's numbers."""

from collections.abc import Iterator

from epimacro.models.incomes.settings.parameters import LOW
from epimacro.models.incomes.solver.transition import Transition
from epimacro.models.incomes.states import HOURS, SUSCEPTIBLE
from epimacro.notes import Note

_NOTABLE_OUTPUT = 103
_NOTABLE_OVERTIME = 1.5
_NOTABLE_PRICE = 2


def caveats(transition: Transition, output_index: float) -> Iterator[Note]:
    steady, path, timeline = transition.steady, transition.path, transition.timeline
    parameters = steady.parameters
    if timeline.containment.any():
        yield Note(
            "Containment here only makes shopping less appealing. It costs nothing to enforce, and reaches no "
            "infections but those caught while shopping or working.",
            "caveat",
            ("containment",),
        )
    if timeline.transfers.any():
        yield Note(
            "Transfers here are paid for by a lump-sum tax that discourages nothing, so overall welfare favours them "
            "even with no epidemic.",
            "caveat",
            ("transfers",),
        )
        if not parameters.balanced_books:
            text = "The paper's fiscal accounts overcharge the high-income for transfers, and welfare counts that."
            yield Note(text, "caveat", ("parameters", "balanced_books"))
    if timeline.transfers[-1]:
        text = "The transfers never end. Welfare counts them for ever, but their fiscal cost covers only the run."
        yield Note(text, "caveat", ("transfers", "schedule"))
    if (hours := path.choices[:, LOW, :, HOURS].max()) > _NOTABLE_OVERTIME * (usual := steady.hours[LOW]):
        text = f"Some low-income people work {hours:.0f} hours a week, against {usual:.0f} before the epidemic."
        yield Note(text, "caveat", ("parameters", "hours_per_week"))
    if output_index > _NOTABLE_OUTPUT and not parameters.flexible_wages:
        yield Note(
            "Output is well above normal because, at a fixed wage, low-income people work whatever hours are "
            "demanded. The model has no inflation or limit on capacity to stop it.",
            "caveat",
            ("parameters", "flexible_wages"),
        )
    if (rise := path.price.max() / steady.price) > _NOTABLE_PRICE:
        yield Note(
            f"The price of services rises to {rise:,.1f} times its usual level, because in this model no wage draws "
            "the susceptible back to work. Do not rely on these incomes or this welfare.",
            "caveat",
            ("parameters", "flexible_wages"),
        )
    if path.choices[:, :, SUSCEPTIBLE, HOURS].min() == 0:
        yield Note(
            "For a time, the susceptible who choose their own hours stop work altogether, so more risk cannot make "
            "them more careful. The paper's epidemic never reaches this bound.",
            "caveat",
            ("parameters", "work_transmission_share"),
        )
