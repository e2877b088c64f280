"""A treasury's units in every study and every output, with amounts typed in local currency."""

import openpyxl
import pytest
from support import command

import epimacro
from epimacro.scenario.reading import parse

REAIS_A_DOLLAR = 2.35424
BRAZIL = {"preset": "sectors", "country": "BRA", "policies": {"shut": {"shutdown": {"share": 1, "months": 2}}}}
AID = {
    "preset": "lifecycle",
    "country": "BRA",
    "money": {"amounts_in": "local"},
    "parameters": {"wealth_points": 32},
    "policies": {"aid": {"transfer": {"per_week": 150, "months": 6}}},
}


@pytest.fixture(scope="module")
def aid():
    return epimacro.run(AID)


def test_a_transfer_typed_in_reais_costs_what_a_treasury_would_work_out(aid):
    summary = aid.to_dict()
    paid = summary["policies"]["aid"]["details"]["fiscal_cost"]
    assert paid == pytest.approx(150 * 26 * summary["population"], rel=0.01)
    assert "BRL 150 a week" in aid.tables["policy-descriptions"]["What it does"][1]
    assert aid.scenario["policies"]["aid"]["transfer"]["per_week"] == 150


def test_the_same_transfer_in_dollars_gives_the_same_and_is_shown_in_both(aid):
    in_dollars = {"aid": {"transfer": {"per_week": 150 / REAIS_A_DOLLAR, "months": 6}}}
    results = epimacro.run(AID | {"money": {}, "policies": in_dollars})
    assert results.summary().equals(aid.summary())
    assert "$63.71 (BRL 150) a week" in results.tables["policy-descriptions"]["What it does"][1]


def test_the_terminal_and_excel_have_the_table(capfd, tmp_path):
    printed = command(capfd, "run", "sectors", "--set", "country=DEU", "--out", tmp_path).out
    assert all(words in printed for words in ("at 2019 prices", "(EUR", "years of life"))
    results = epimacro.load(tmp_path)
    (file,) = results.export(tmp_path, "excel")
    sheet = openpyxl.load_workbook(file)["treasury"]
    assert sheet["C3"].value == "GDP lost (EUR billion)"
    assert sheet["C4"].value == pytest.approx(results.summary().loc["none", "gdp_lost"] / 1e9)


def test_a_sweep_takes_local_amounts_and_gives_what_a_run_does(aid):
    swept = epimacro.sweep(AID | {"sweep": {"policies.aid.transfer.per_week": [150, 300]}}, workers=1)
    costs = swept.summary().xs("aid", level="policy")["fiscal_cost"]
    assert list(costs / aid.summary().loc["aid", "fiscal_cost"]) == pytest.approx([1, 2], rel=1e-3)
    assert "Fiscal cost (BRL billion)" in list(swept.tables["treasury-ranges"]["Measure"])


def test_each_point_of_a_sweep_is_set_against_its_own_baseline():
    names = ["gdp_lost", "life_years_lost", "cost_per_life_saved"]
    points = epimacro.sweep(BRAZIL | {"sweep": {"parameters.r0": [2, 3], "parameters.population": [1e7]}}, workers=1)
    alone = epimacro.run(BRAZIL | {"parameters": {"r0": 3, "population": 1e7}}).summary()
    assert list(points.summary().loc[(1, "shut"), names]) == pytest.approx(list(alone.loc["shut", names]))


def test_the_best_policy_can_be_pasted_back_in_local_currency():
    search = {
        "transfers_per_week": [100, 100],
        "containment_level": 0.1,
        "containment_months": 3,
        "transfers_months": 3,
    }
    scenario = {"preset": "incomes", "country": "BRA", "money": {"amounts_in": "local"}, "policies": {}}
    found = epimacro.optimize(scenario | {"search": search}, workers=1)
    best = found.to_dict()["best"]["welfare"]
    assert best["policy"]["transfers"]["per_week"] == pytest.approx(100)
    block = parse(found._document.sections[0].exhibits[0].text, "block")
    again = epimacro.run(scenario | block).to_dict()["policies"]
    assert list(again.values())[1]["details"] == pytest.approx(best["details"])
    assert best["details"]["fiscal_cost"] > 0


def test_a_comparison_gives_every_model_in_one_currency_and_years_prices():
    question = {"country": "DEU", "without": ["lifecycle", "incomes"], "money": {"year": 2024, "price_level": 1.2}}
    found = epimacro.compare(question)
    summary = found.to_dict()
    assert (summary["local_currency"], summary["local_prices"]["year"]) == ("EUR", 2024)
    for model in summary["models"].values():
        details = model["policies"]["lockdown"]["details"]
        assert details["gdp_lost"] == pytest.approx(details["gdp_lost_pct"] / 100 * 1.2 * 3.45e12, rel=0.01)
        assert details["life_years_lost"] > 0
    assert list(found.tables["treasury-models"]["Model"].unique()) == ["sectors", "occupations"]
