"""Eichenbaum, Rebelo and Trabandt's published numbers, each beside ours, and their figures."""

from epimacro.models.incomes.published import numbers, pictures
from epimacro.models.incomes.settings.presets import PRESETS
from epimacro.models.published import Finding, Lab, Remark

_IN_SAMPLE = Remark(
    "The paper does not date the end of its first wave, nor the deaths in Figure 7. We take 29 July 2020 and the end "
    "of the epidemic, because they fit its statements. No input is fitted."
)


def figures(lab: Lab) -> list[Finding]:
    def variant(**parameters: object) -> numbers.Run:
        policies = {"baseline": PRESETS["ert"].policies["baseline"]}
        return lab.run({"preset": "ert", "parameters": parameters, "policies": policies})

    run = lab.run({"preset": "ert"})
    solved = numbers.Experiments(
        run,
        variant(subsistence_per_week=0),
        variant(flexible_wages=True),
        variant(low_income_fatality=run.scenario.parameters.high_income_fatality),
        [variant(high_income_share=share) for share in numbers.SHARES],
    )
    return [_IN_SAMPLE, *numbers.figures(solved), *pictures.figures(solved, lab.evidence())]
