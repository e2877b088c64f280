import pytest

from epimacro.errors import InputError, SolveError

TWICE = [{"date": "2020-05-01", "fall": 0.1}, {"date": "2020-05-01", "fall": 0.2}]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"high_income_wage_share": 0.6}, "high_income_wage_share = 0.6 .*subsistence would be negative.* between"),
        ({"high_income_wage_share": 0.01, "wealth_per_person": 0}, "at or under subsistence"),
        ({"subsistence_per_week": 2000}, "subsistence_per_week = 2000 .*at or under subsistence.* under 820"),
        ({"wealth_per_person": 5e6}, "wealth_per_person = 5,000,000 .*would not work"),
        ({"high_income_share": 0.6}, "high_income_share = 0.6 leaves the high-income with"),
        ({"value_of_life": 1e6}, "value_of_life = 1,000,000 .*low-income would rather die"),
        ({"life_utility": -10}, "life_utility = -10 .*above -5.8"),
        (
            {
                "unchecked_share": 0.95,
                "infection_days": 120,
                "work_transmission_share": 1,
                "work_infection_ratio": 0,
                "consumption_transmission_share": 0,
            },
            "no calibration",
        ),
        ({"work_transmission_share": 0.95}, "add up to at most 1"),
        ({"transmission_fall": TWICE}, "transmission_fall.*two entries for 2020-05-01"),
        ({"transmission_fall": [{"date": "2150-01-01", "fall": 0}]}, "transmission_fall runs until 2150"),
    ],
    ids=str,
)
def test_bad_parameters(prepare, parameters, message):
    with pytest.raises(InputError, match=message):
        prepare(**parameters)


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        ({"containment": {"level": 1, "months": 2}}, "level.*down to subsistence"),
        ({"containment": {"level": 30, "months": 2}}, "a share, from 0 to 0.9"),
        ({"containment": {"level": 0.3}}, "needs months"),
        ({"transfers": {"per_week": -5, "months": 2}}, "per_week"),
        ({"transfers": {"per_week": 5, "months": 2, "start": "2149-01-01"}}, "transfers runs until 2149"),
    ],
    ids=str,
)
def test_bad_policies(evaluate, policy, message):
    with pytest.raises(InputError, match=message):
        evaluate(policy)


def test_the_least_value_of_life_that_a_refusal_names_is_enough(prepare):
    with pytest.raises(InputError) as refusal:
        prepare(value_of_life=1)
    least = float(str(refusal.value).split()[-1].replace(",", "").rstrip("."))
    assert 0 < prepare(value_of_life=least + 1)[0].steady.value_of_life(0) < 10


@pytest.mark.parametrize(
    ("policy", "parameters", "message"),
    [
        ({}, {"max_iterations": 2}, "did not converge in 2 sweeps"),
        ({}, {"preset": "incomes", "flexible_wages": True}, "no wage clears .* 2030.*subsistence"),
        ({}, {"low_income_fatality": 0.2, "high_income_fatality": 0.2}, "not over after 60 years.*vaccine_months"),
        ({"transfers": {"per_week": 5000, "months": 1}}, {"r0": 0}, "low-income would have to work"),
        ({"transfers": {"per_week": 1500, "months": 12}}, {"r0": 3}, "chance of infection .*period_days = 1"),
        ({}, {"r0": 20, "infection_days": 1, "horizon_weeks": 3000}, "limit of 500,000 steps"),
    ],
    ids=str,
)
def test_no_solution(evaluate, policy, parameters, message):
    with pytest.raises(SolveError, match=message):
        evaluate(policy, **parameters)
