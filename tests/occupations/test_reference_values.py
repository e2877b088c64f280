"""Reference values from a separate implementation, and the paper's own figures."""

import pytest
from occupations.solving import points, prepared, series, solve
from pytest import approx

import epimacro
from epimacro.models.occupations.reported import reported
from epimacro.models.occupations.settings.presets import FROM_JUNE, uk_policy

APRIL_21 = 121
JOBS = [f"{skill}_skill_{job}" for skill in ("low", "high") for job in ("self_employed", "managers", "workers")]


def assert_trough(outcome, depth, day=None):
    late = points(outcome)[200:]
    assert late.min() == approx(depth, abs=0.02)
    assert day in (None, 200 + late.argmin())


def test_calibration():
    found = {name: fact.value for name, fact in prepared("aum-korea")[0].overview.calibration.items()}
    expected = {
        "low_skill_manager_share": 0.1493,
        "high_skill_manager_share": 0.0827,
        "low_skill_self_employed_productivity": 0.9167,
        "high_skill_self_employed_productivity": 1.3594,
        "sick_commute_cost": 0.1115,
        "output": 0.36607,
        "transmission": 0.1555,
    }
    assert {name: found[name] for name in expected} == approx(expected, abs=1e-4)
    appeal = [found[f"{job}_appeal"] for job in JOBS if "self" not in job]
    assert appeal == approx([-0.9834, 1.2373, -0.0145, 2.8537], abs=5e-4)
    assert [found[f"{job}_home_pct"] for job in JOBS] == approx([9.70, 9.81, 11.40, 14.57, 14.69, 12.23], abs=0.05)


@pytest.mark.parametrize(
    ("preset", "output", "counts"),
    [
        ("aum-korea", {30: -1.42, 58: -1.47, 59: -4.23, 121: -4.15}, (12_286, 256.8, 624.0)),
        ("aum-uk", {83: -0.36, 84: -20.00, 180: -9.11}, (138_426, 17_564, 41_769)),
    ],
)
def test_output_and_counts_in_spring(preset, output, counts):
    outcome = solve(preset, "baseline")
    assert {day: points(outcome)[day] for day in output} == approx(output, abs=0.01)
    names = ("confirmed_cases", "confirmed_deaths", "cumulative_deaths")
    assert [series(outcome, name)[APRIL_21] for name in names] == approx(counts, rel=1e-3)
    assert str(outcome.coordinates["date"][-1]) == "2020-11-30"


def test_the_uk_in_autumn():
    outcome = solve("aum-uk", "baseline")
    assert_trough(outcome, -20.95, 295)
    assert points(outcome, "skill_output_index")[295] == approx([-40.62, -4.59], abs=0.02)
    assert points(outcome, "earnings_index")[295, [0, 2]] == approx([-113.8, 12.1], abs=0.1)
    assert series(outcome, "cumulative_infections")[-1] == approx(12.44e6, rel=1e-3)
    assert outcome.measures.deaths == approx(1.978e6, rel=1e-3)


def test_other_policies():
    assert_trough(solve("aum-uk"), -37.61, 236)
    assert_trough(solve("aum-korea"), -43.74, 233)
    baseline, short = points(solve("aum-uk", "baseline")), solve("aum-uk", "short-lockdown")
    assert_trough(short, -22.22, 268)
    gain = points(short) - baseline
    assert (gain.max(), gain.argmax()) == approx((6.11, 144), abs=0.02)
    visas = [solve("aum-uk", policy) for policy in ("visas", uk_policy() | {"visas": FROM_JUNE})]
    assert [points(each)[295] - baseline[295] for each in visas] == approx([3.14, 0.03], abs=0.01)


def test_the_reading_closest_to_the_text():
    korea, uk = (solve(preset, "baseline", reading="text") for preset in ("aum-korea", "aum-uk"))
    assert [series(each, "confirmed_cases")[APRIL_21] for each in (korea, uk)] == approx([13_340, 152_504], rel=1e-3)
    assert_trough(uk, -17.03)
    assert_trough(solve("aum-uk", reading="text"), -32.91)


def test_reported_counts_ship():
    assert [reported("KOR", count)["2020-04-21"] for count in ("cases", "deaths")] == [10_683, 237]
    assert reported("KOR", "recoveries")["2020-04-21"] == 8213
    assert reported("GBR", "recoveries").last_valid_index().isoformat()[:10] == "2020-04-12"


def test_everyone_ever_infected_has_recovered_or_died_or_is_still_infected():
    results = epimacro.run({"preset": "aum-uk", "parameters": {"old_death_rate": 0}})
    series, people = results.series.sel(policy="baseline"), results.to_dict()["population"]
    ended = series["cumulative_recoveries"] + series["cumulative_deaths"]
    still = (series["cumulative_infections"] - ended).values[:-1]
    assert still == pytest.approx(series["infected_pct"].values[1:] / 100 * people, rel=1e-9)
    # Korea's epidemic is over by the end, and so are nearly all its confirmed cases.
    last = epimacro.run("aum-korea").series.sel(policy="baseline").isel(date=-1)
    ended = float(last["confirmed_recoveries"] + last["confirmed_deaths"])
    assert 0.98 < ended / float(last["confirmed_cases"]) < 1


def test_the_report_names_the_reading_warns_of_the_uk_and_draws_the_counts(tmp_path):
    uk = epimacro.run("aum-uk")
    page = (uk.save(tmp_path) / "report.html").read_text(encoding="utf-8")
    assert "Contagion and fear follow the authors" in page
    assert "far above later estimates" in uk.to_dict()["notes"][0]
    assert "JHU CSSE" in page
    assert all(entry["welfare_pct"] is None for entry in uk.to_dict()["policies"].values())
    assert "far above" not in str(epimacro.run("aum-korea").to_dict()["notes"])
