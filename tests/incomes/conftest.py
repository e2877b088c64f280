import pytest

import epimacro
from epimacro.models.incomes import MODEL
from epimacro.scenario.resolve import resolve


@pytest.fixture(scope="session")
def ert():
    return epimacro.run("ert")


@pytest.fixture(scope="session")
def prepare():
    """An economy and one policy: the table given, or else the preset's first."""

    def prepare(policy=None, preset="ert", **parameters):
        policies = {} if policy is None else {"policies": {"tested": policy}}
        scenario = resolve({"preset": preset, "parameters": parameters, **policies})
        return MODEL.calibrate(scenario.parameters), list(scenario.policies.values())[1]

    return prepare


@pytest.fixture(scope="session")
def solve(prepare):
    def solve(*arguments, **parameters):
        economy, policy = prepare(*arguments, **parameters)
        return economy.solve(policy)

    return solve


@pytest.fixture(scope="session")
def evaluate(prepare):
    def evaluate(*arguments, **parameters):
        economy, policy = prepare(*arguments, **parameters)
        return economy.evaluate(policy)

    return evaluate
