"""Shortcuts for solving one policy."""

import numpy as np

from epimacro.models.occupations import MODEL
from epimacro.scenario.resolve import resolve


def prepared(preset, policy="none", **parameters):
    """An economy and a policy, which is one of the preset's or else a table."""
    own = {} if isinstance(policy, str) else {"policies": {"own": policy}}
    scenario = resolve({"preset": preset, "parameters": parameters, **own})
    return MODEL.calibrate(scenario.parameters), scenario.policies["own" if own else policy]


def solve(preset, policy="none", **parameters):
    economy, checked = prepared(preset, policy, **parameters)
    return economy.evaluate(checked)


def series(outcome, name):
    return outcome.variables[name].values


def points(outcome, name="output_index"):
    return 100 * np.log(series(outcome, name) / 100)
