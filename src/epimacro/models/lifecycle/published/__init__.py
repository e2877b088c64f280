"""Hur's published numbers, each beside ours, and his figures."""

from epimacro.models.lifecycle.published import august, october, pictures, policy_tables, readings
from epimacro.models.lifecycle.settings.presets import PRESETS
from epimacro.models.published import Finding, Lab, Remark

_IN_SAMPLE = Remark(
    "Three of the presets' choices were made to fit these tables, so the matches are in sample: the slides' amounts "
    "and thresholds are halved, their timelines are ours, and the infected work from home. So the US policy here is "
    "not the actual $600 programme."
)


def figures(lab: Lab) -> list[Finding]:
    shares = {"consumption_transmission_share": 0, "work_transmission_share": 0}
    paper = lab.run({"preset": "hur-august"})
    plain = lab.run({"preset": "hur-august", "parameters": shares, "policies": {}})
    policies = {**PRESETS["hur-october"].policies, readings.NO_WORK: readings.NO_WORK_POLICY}
    slides = lab.run({"preset": "hur-october", "policies": policies})
    tables, us_policy, without_work = policy_tables.figures(lab)
    return [
        _IN_SAMPLE,
        *august.figures(paper, plain),
        *october.figures(slides),
        *tables,
        *readings.no_work(slides, us_policy, without_work),
        *readings.own_median(slides),
        *pictures.august(paper, plain),
        *pictures.october(lab, slides, plain),
    ]
