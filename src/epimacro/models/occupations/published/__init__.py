"""Aum, Lee and Shin's published numbers, each beside ours, and their figures."""

from epimacro.models.occupations.published import numbers, pictures
from epimacro.models.occupations.published.experiments import experiments
from epimacro.models.published import Finding, Lab, Remark

_IN_SAMPLE = Remark(
    "Who spreads the virus and what people fear follow the authors' later program, which was chosen over the text "
    "because it fits these numbers better. No input is fitted."
)


def figures(lab: Lab) -> list[Finding]:
    solved = experiments(lab)
    return [_IN_SAMPLE, *numbers.figures(solved), *pictures.figures(solved)]
