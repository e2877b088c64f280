"""One fatality for all ages."""

import pytest

from epimacro.errors import InputError
from epimacro.models.registry import MODELS
from epimacro.scenario.resolve import resolve
from epimacro.scenario.variants import world_of
from epimacro.studies.sweep.design import Design

OWN = {"r0": 2.2, "infection_days": 9, "fatality": 0.02}


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_one_number_in_a_file_holds_from_birth(model, tmp_path):
    text = "[pathogen]\nr0 = 2.2\ninfection_days = 9\nfatality = 0.02\nhospitalisation = 0.1\n"
    (tmp_path / "mine.toml").write_text(f'preset = "{model.name}"\n{text}')
    by_age = OWN | {"fatality": {0: 0.02}, "hospitalisation": {0: 0.1}}
    assert resolve(tmp_path / "mine.toml").parameters == resolve({"preset": model.name, "pathogen": by_age}).parameters


def test_a_variant_an_override_and_a_sweep_take_one_number():
    def fatalities(parameters):
        return {age.fatality for age in parameters.ages}

    variant = resolve({"preset": "planning", "policies": {"worse": {"pathogen": {"fatality": 0.03}}}})
    assert fatalities(world_of(variant, "worse").parameters) == {0.03}
    overridden = resolve({"preset": "planning", "pathogen": OWN}, [(["pathogen", "fatality"], 0)])
    assert fatalities(overridden.parameters) == {0}
    sweep = {"pathogen": {"fatality": {"low": 0.01, "high": 0.02, "points": 2}}}
    design = Design(resolve({"preset": "planning", "pathogen": OWN, "policies": {}, "sweep": sweep}))
    assert [fatalities(row[0][0]) for row in design.scenarios(design.points())] == [{0.01}, {0.02}]


@pytest.mark.parametrize(
    ("fatality", "words"),
    [
        *[(each, "for all ages, such as 0.02 for 2%") for each in (2, -0.1, "2%", True, [0.1], float("nan"), None)],
        ({"old": 0.1}, "'old' is not an age"),
        ({0: 0.1, 200: 0.2}, "200 is not an age"),
    ],
)
def test_a_bad_fatality_says_what_is_allowed(fatality, words):
    with pytest.raises(InputError, match=words) as refused:
        resolve({"preset": "planning", "pathogen": OWN | {"fatality": fatality}})
    assert tuple(refused.value.field) == ("pathogen", "fatality")
