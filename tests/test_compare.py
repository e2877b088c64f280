"""`epimacro compare`: the matched lockdown, the common calendar, the verdicts and the files."""

import datetime as dt
import lzma
import re
import tomllib
from math import log

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, command, rendered

import epimacro
from epimacro.models.registry import MODELS
from epimacro.studies.compare.answer import answer
from epimacro.studies.compare.doubling import doubling_of
from epimacro.studies.compare.lockdown import depth_that_costs
from epimacro.studies.compare.question import question_from
from epimacro.studies.compare.solve import agreement, effects

PAPERS = [model for model in MODELS if model.paper]
NAMES = [model.name for model in PAPERS]
every_model = pytest.mark.parametrize("name", NAMES)
LATER = {
    "country": "germany",
    "pathogen": "SARS",
    "parameters": {"initial_infected_share": 0.0001, "output_days": 365, "r0": 2},
    "lockdown": {"start": "2030-01-19", "months": 1.5, "output_cost": 0.2},
}


@pytest.fixture(scope="module")
def default():
    return epimacro.compare()


@pytest.fixture(scope="module")
def later():
    return epimacro.compare(LATER)


def without_timings(policies):
    return {name: entry | {"solver": None} for name, entry in policies.items()}


def test_the_default_question(default):
    assert default.to_dict()["question"] == {
        "country": "USA",
        "pathogen": "covid-19",
        "without": [],
        "parameters": {"initial_infected_share": 0.001, "start_date": "2030-01-01", "output_days": 730},
        "lockdown": {"start": "2030-01-01", "months": 3, "output_cost": 0.1},
        "models": {},
    }
    assert list(default.summary().index) == [(name, policy) for name in NAMES for policy in ("none", "lockdown")]


@every_model
def test_each_answer_is_what_run_gives(name, later):
    ours, alone = later.to_dict()["models"][name], epimacro.run(later.scenarios[name]).to_dict()
    assert without_timings(ours["policies"]) == without_timings(alone["policies"])
    assert ours["output_days"] == 365
    scenario = later.scenarios[name]
    assert (scenario["preset"], scenario["country"], scenario["pathogen"]) == (name, "DEU", "sars")
    assert scenario["parameters"].items() >= LATER["parameters"].items()


@every_model
@pytest.mark.parametrize(("case", "start", "level"), [("default", "2030-01-01", 90), ("later", "2030-01-19", 80)])
def test_with_no_epidemic_the_lockdown_costs_what_was_asked(name, case, start, level, request):
    results = request.getfixturevalue(case)
    calm = epimacro.run(results.scenarios[name], overrides={"parameters.initial_infected_share": 0})
    output = calm.series["output_index"].sel(policy="lockdown", date=slice(start, None))
    assert output[0] == pytest.approx(level, abs=1e-3)
    assert results.to_dict()["models"][name]["lockdown"]["matched"]


@every_model
def test_the_common_calendar_keeps_each_models_totals(name, default):
    series, table = default.series.sel(model=name), default.summary().loc[name]
    assert (np.diff(series["date"]) == np.timedelta64(1, "D")).all()
    np.testing.assert_allclose(series["output_index"][:, :730].mean("date", skipna=False), table["output_index"])
    np.testing.assert_allclose(series["cumulative_deaths_pct"].max("date"), table["deaths_pct"], rtol=1e-6)
    np.testing.assert_allclose(series["infected_pct"].max("date"), table["peak_infected_pct"])


def test_a_model_that_cannot_reach_the_cost_says_so(capfd):
    summary = command(capfd, "compare", "--output-cost", 0.75, "--months", 1, "--without", "lifecycle", "--json").json
    assert list(summary["models"]) == NAMES[1:]
    # Shutting the whole luxury sector costs its share of workers.
    shutdown = summary["models"]["sectors"]["lockdown"]
    assert (shutdown["matched"], shutdown["depth"]) == (False, 1)
    assert shutdown["output_cost"] == pytest.approx(0.7, abs=1e-3)
    assert any(note.startswith("sectors cannot reach") and "75%" in note for note in summary["notes"])
    assert summary["models"]["occupations"]["lockdown"]["matched"]


@pytest.mark.parametrize("setting", ["lockdown.output_cost", "parameters.initial_infected_share"])
def test_with_no_lockdown_or_no_epidemic_no_life_is_saved(setting, tmp_path):
    results = epimacro.compare(overrides={setting: 0})
    assert results.to_dict()["agreement"]["deaths"] == {"agree": True, "lower": [], "unchanged": NAMES, "higher": []}
    assert "hardly changes deaths" in (results.save(tmp_path) / "report.html").read_text(encoding="utf-8")


@given(target=st.floats(0, 0.99), most=st.floats(0.01, 0.9), idle=st.floats(0, 0.6), power=st.floats(1, 4))
def test_the_depth_is_found_whenever_it_exists(target, most, idle, power):
    def cost_at(depth):
        return most * (max(depth - idle, 0) / (1 - idle)) ** power

    match = depth_that_costs(target, cost_at)
    assert match.output_cost == cost_at(match.depth) == pytest.approx(min(target, most), abs=1e-7)
    assert match.matched == (target <= most + 1e-5)


def test_a_cost_that_jumps_past_the_target_is_not_called_matched():
    assert not depth_that_costs(0.1, lambda depth: 0.3 * (depth > 0.4)).matched


def test_effects_and_verdicts():
    before = {"deaths_pct": 2, "ever_infected_pct": 50, "peak_infected_pct": None, "output_index": 98, "gain_pct": 0}
    first = effects(before, before | {"deaths_pct": 1.5, "output_index": 97, "gain_pct": 0.2})
    second = effects(before, before | {"deaths_pct": 1, "output_index": 99, "gain_pct": None})
    assert first == {"deaths": -25, "ever_infected": 0, "peak_infected": None, "output": -1, "welfare": 0.2}
    verdicts = agreement({"a": first, "b": second})
    assert [each["agree"] for each in verdicts.values()] == [True, True, None, False, None]
    assert verdicts["output"] == {"agree": False, "lower": ["a"], "unchanged": [], "higher": ["b"]}

    policies = {"none": before | {"groups": {}}, "lockdown": {"groups": {}}}
    models = {"a": {"policies": policies, "effects": first}, "b": {"policies": policies, "effects": second}}
    assert answer({"models": models, "agreement": verdicts, "question": {"parameters": {"output_days": 730}}}) == [
        "With no policy the epidemic kills 2.0% of the people that each model covers.",
        "The models agree that the lockdown lowers deaths by between 25.0% and 50.0%.",
        "The models differ on output over the first 2 years. The lockdown lowers it by 1.0% of its usual level in a; "
        "it raises it by 1.0% of its usual level in b.",
        "In a, the only model that measures it, the lockdown raises average welfare by 0.2% of lifelong consumption.",
    ]


def test_saved_results_reopen_whole_and_their_question_reruns(later, tmp_path):
    reopened = epimacro.load(later.save(tmp_path))
    assert isinstance(reopened, epimacro.Comparison)
    assert reopened.to_dict() == later.to_dict()
    assert reopened.series.identical(later.series)
    assert reopened.groups().equals(later.groups())
    assert reopened._report() == later._report()
    assert epimacro.compare(tmp_path / "scenario.toml").summary().equals(later.summary())
    assert tomllib.loads((tmp_path / "scenario-sectors.toml").read_text()) == later.scenarios["sectors"]
    assert list(pd.read_csv(tmp_path / "summary.csv").columns[:3]) == ["model", "policy", "deaths"]
    assert list(pd.read_csv(tmp_path / "series.csv")["model"].unique()) == NAMES


def test_a_browser_draws_the_report_which_lists_what_differs(default, tmp_path):
    differences = default.tables["differences"].set_index("Model")
    for model in PAPERS:
        assert model.covers[1:] in differences.loc[model.name, "Whom it covers"]
        assert model.foresight[1:] in differences.loc[model.name, "What people foresee"]
        assert "December 2031" in differences.loc[model.name, "Vaccine"]
    dom, console = rendered(default.save(tmp_path) / "report.html")
    assert dom.count('class="marks"') == len(default.charts)
    assert console == []


def test_flags_own_pathogens_and_one_models_parameters(tmp_path, capfd, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = 'pathogen = { name = "X", r0 = 2, infection_days = 6, fatality = { 0 = 0.001, 65 = 0.03 } }\n'
    (tmp_path / "scenario.toml").write_text(text)
    flags = ["--country", "ita", "--infected", 0.002, "--start", "2030-02-01", "--months", 2, "--out", "."]
    settings = ["--set", "models.lifecycle.ages.old.fatality=0.05", "--set", "parameters.value_of_life=5e6"]
    finished = command(capfd, "compare", "scenario.toml", *flags, *settings)
    assert "lifecycle alone has your own ages" in finished.out
    assert "occupations has no value_of_life" in finished.out
    assert (tmp_path / "scenario.toml").read_text() == text
    asked = question_from(tmp_path / "scenario-resolved.toml")
    assert (asked.country, asked.start, asked.lockdown.months) == ("ITA", dt.date(2030, 2, 1), 2)
    assert (asked.parameters.initial_infected_share, asked.pathogen["fatality"]) == (0.002, {0: 0.001, 65: 0.03})
    parameters = epimacro.load(tmp_path).scenarios["lifecycle"]["parameters"]
    assert [age["fatality"] for age in parameters["ages"]] == [0.001, 0.001, 0.05]
    assert parameters["value_of_life"] == 5e6


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--output-cost 10", "lockdown.output_cost = 10"),
        ("--months 0", "lockdown.months = 0"),
        ("--months nan", "lockdown.months = nan"),
        ("--infected -1", "parameters.initial_infected_share = -1"),
        ("--start 2020-03-01", "Error: lockdown.start = 2020-03-01 must lie between"),
        ("--start 2030-01-02 --months 0.05", "--without lifecycle"),
        ("--start 01/02/2030", "year first"),
        ("--country Germny", "Did you mean 'Germany'?"),
        ("--country AFG", "models.lifecycle.consumption_per_week"),
        ("--pathogen flu", "not a known pathogen"),
        ("--with planing", "Did you mean 'planning'?"),
        ("--set wiht=planning", "Did you mean 'with'?"),
        ("--set with=3", "with = 3 is not allowed"),
        ("--without sector", "Did you mean 'sectors'?"),
        ("--without sectors --without incomes --without lifecycle", "fewer than two"),
        ("--set r0=2", "Did you mean 'parameters.r0'?"),
        ("--set parameters.treatable_share=0.1", "Set models.lifecycle.treatable_share"),
        ("--set models.sectors.transfer_cost=-1", "models.sectors.transfer_cost = -1"),
        ("--set models.sectors.output_days=100", "the same in every model"),
        ("--set models.sectors=3", "models.sectors = 3"),
        ("--set preset=glover", "no preset"),
        ("lifecycle", "is not a file"),
    ],
)
def test_bad_input_is_named(arguments, words, capfd):
    finished = command(capfd, "compare", "--json", *arguments.split())
    assert (finished.status, finished.out) == (2, "")
    assert words in finished.err


def test_a_model_with_no_solution_is_named(capfd):
    finished = command(capfd, "compare", "--json", "--set", "models.lifecycle.max_iterations=1")
    assert (finished.status, finished.out) == (3, "")
    assert "model 'lifecycle'" in finished.err
    assert "--without lifecycle" in finished.err


def test_each_models_doubling_time_is_reported_and_a_gap_is_warned_of(default):
    summary = default.to_dict()
    # In a daily SIR model, infections grow by (R0 - 1) / infection_days a day.
    assert summary["models"]["incomes"]["doubling_days"] == pytest.approx(log(2) / log(1 + 1.87 / 7.83), rel=0.005)
    assert summary["pathogen_doubling_days"] == pytest.approx(3.89, abs=0.01)
    assert "do not have the same epidemic" in summary["notes"][0]
    assert "--match-doubling" in summary["notes"][0]
    assert "6.2 days in lifecycle; 2.3 days in sectors" in " ".join(default._document.answer)


@given(days=st.floats(1.5, 40), period=st.integers(1, 7), imports=st.floats(0, 1e-4))
def test_doubling_is_timed_whatever_the_period_and_the_imported_cases(days, period, imports):
    path = [1e-6]
    for _ in range(240 // period):
        path.append(path[-1] * 2 ** (period / days) + imports)
    assert doubling_of(np.array(path), period) == pytest.approx(days, rel=1e-6)


@pytest.mark.parametrize("path", [[4, 3, 2, 1, 0.5], [0, 0, 0, 0], [1, 2, 2.5, 2.7, 2.8]])
def test_an_epidemic_that_fades_or_levels_off_has_no_doubling_time(path):
    assert doubling_of(1e-6 * np.array(path), 1) is None


def test_matching_moves_the_length_of_infection_and_never_r0(tmp_path, capfd):
    coarse = ["parameters.r0=2.4", "models.lifecycle.wealth_points=24", "models.lifecycle.wage_states=2"]
    settings = [f"--set={each}" for each in coarse]
    summary = command(capfd, "compare", "--match-doubling", *settings, "--out", tmp_path, "--json").json
    # (1 + 4.6 r)(1 + 3.23 r) = 2.4
    target = log(2) / max(np.roots([4.6 * 3.23, 7.83, 1 - 2.4]))
    for name, scenario in epimacro.load(tmp_path).scenarios.items():
        assert (scenario["parameters"]["r0"], scenario["pathogen"]) == (2.4, "covid-19")
        early = epimacro.run(scenario | {"policies": {}}, overrides={"parameters.initial_infected_share": 1e-6})
        infected = early.series["infected_pct"].sel(policy="none", date=slice("2030-01-10", "2030-01-31")).to_series()
        doubling = (infected.index[-1] - infected.index[0]).days / np.log2(infected.iloc[-1] / infected.iloc[0])
        assert [doubling, summary["models"][name]["doubling_days"]] == pytest.approx([target, target], rel=0.025)
    assert not [note for note in summary["notes"] if "doubl" in note or "overrule" in note]
    assert question_from(tmp_path / "scenario.toml").match_doubling


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"models.incomes.infection_days": 4}, "incomes could not be matched"),
        ({"parameters.r0": 0.8}, "match_doubling has no effect"),
        ({"models.lifecycle.wealth_points": 30}, "models.lifecycle has no effect"),
    ],
)
def test_a_setting_that_cannot_do_its_work_says_so(changes, words):
    results = epimacro.compare({"match_doubling": True, "without": ["lifecycle", "occupations"]}, overrides=changes)
    assert any(words in note for note in results._document.notes)


def test_the_advice_to_leave_a_model_out_works(capfd, tmp_path):
    (path := tmp_path / "q.toml").write_text('without = ["lifecycle"]\nmodels.sectors.transfer_cost = -1\n')
    flags = re.search(r"use (--without .*)\.", command(capfd, "compare", path, "--json").err)[1]
    assert list(command(capfd, "compare", path, "--json", *flags.split()).json["models"]) == ["incomes", "occupations"]
    with pytest.raises(epimacro.InputError) as refusal:
        epimacro.compare(path, overrides={"without": ["lifecycle", "incomes"]})
    assert refusal.value.field == ("models", "sectors", "transfer_cost")
    assert "--without" not in str(refusal.value)


def test_the_advice_on_a_country_that_lacks_figures_works():
    question = {"country": "AFG", "without": ["lifecycle", "incomes"]}
    with pytest.raises(epimacro.InputError) as refusal:
        epimacro.compare(question)
    values = {"consumption_per_week": 30, "value_of_life": 4e5}
    settings = re.findall(r"(?:models\.\w+|parameters)\.\w+", str(refusal.value))
    assert epimacro.compare(question, overrides={name: values[name.split(".")[-1]] for name in settings}).to_dict()[
        "models"
    ]


def test_planning_is_compared_when_asked_for_and_has_the_pathogens_speed():
    quick = {"own_economy": False, "vaccine_cures": True, "vaccine_months": 6}
    question = {"with": "planning", "without": NAMES[:-1], "models": {"planning": quick}}
    planning = epimacro.compare(question).to_dict()["models"]["planning"]
    assert planning["doubling_days"] == pytest.approx(3.89, rel=0.02)
    assert planning["lockdown"]["matched"]


def test_a_comparison_saved_without_the_vaccines_keeps_its_table(tmp_path):
    saved = ROOT / "tests" / "saved" / "format-1" / "compare" / "results.nc.xz"
    (tmp_path / "results.nc").write_bytes(lzma.decompress(saved.read_bytes()))
    tables = epimacro.load(tmp_path).tables
    assert list(tables["differences"]["Vaccine"]) == [
        "A vaccine and cure end the epidemic on 2 July 2030.",
        "A vaccine stops all new infections on 2 July 2030.",
        "A vaccine stops all transmission on 2 July 2030.",
        "A vaccine stops transmission and ends all policies on 2 July 2030.",
    ]
    assert "doubling" not in tables
