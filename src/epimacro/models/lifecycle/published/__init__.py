"""Hur's published figures, each beside ours."""

from epimacro.models.lifecycle.published import august, october, policy_tables
from epimacro.models.published import Figure, Lab


def figures(lab: Lab) -> list[Figure]:
    return [*august.figures(lab), *october.figures(lab), *policy_tables.figures(lab)]
