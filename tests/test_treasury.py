"""Results in a treasury's units, against published accounts and a separate calculation."""

import lzma
from math import inf
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epimacro
from epimacro.data.accounts import accounts_of, years_left
from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogens
from epimacro.errors import InputError
from epimacro.models.registry import MODELS
from epimacro.results.bill import Cost
from epimacro.results.outcome import SHARED_SERIES, Measures, Outcome, Overview, Variable
from epimacro.scenario.reading import parse
from epimacro.scenario.resolve import resolve
from epimacro.scenario.writing import resolved
from epimacro.settings.describe import fields_of
from epimacro.settings.money import Currency, is_money
from epimacro.treasury.figures import Treasury, uncounted_output
from epimacro.treasury.ledger import ledger_of
from epimacro.treasury.lives import LifeTable

FIXED = ("gdp_lost_pct", "gdp_lost", "fiscal_cost", "fiscal_cost_pct_gdp", "life_years_lost")
BRAZIL = {"preset": "sectors", "country": "BRA"}
GDP, REAIS_A_DOLLAR = 7.25692e12, 2.35424
LOCAL = {"preset": "lifecycle", "country": "BRA", "money": {"amounts_in": "local"}}


def outcome(output=(90, 90, 100), deaths=1000, period=365, **more):
    dates = np.datetime64("2030-01-01") + period * np.arange(len(output))
    series = dict.fromkeys(SHARED_SERIES, Variable("Output", "", ("date",), np.array(output, float)))
    measures = Measures(deaths, 0, output_index=0)
    return Outcome(measures, {"old": Measures(deaths, 0)}, {}, series, {"date": dates}, 0, 0, [], **more)


def overview(output_days=730, population=2e8, ages=(80, 85)):
    return Overview(population, output_days, {}, group_ages={"old": ages} if ages else {})


def details(policy, baseline=None, scenario=BRAZIL, world=None):
    world = world or overview()
    ledgers = (ledger_of(each, world) for each in (policy, baseline or policy))
    return Treasury(resolve(scenario), world).details(*ledgers)


@pytest.mark.parametrize(
    ("code", "currency", "gdp"), [("USA", "USD", 21.4e12), ("DEU", "EUR", 3.45e12), ("IND", "INR", 203e12)]
)
def test_gdp_is_that_of_the_national_accounts(code, currency, gdp):
    assert (accounts_of(code).currency, accounts_of(code).gdp) == (currency, pytest.approx(gdp, rel=0.01))


def test_every_country_has_a_life_table_and_nearly_all_a_currency():
    assert all(len(left := years_left(code)) == 21 and 50 < left[0] < 86 and left[-1] < 5 for code in countries())
    assert sum(accounts_of(code) is not None for code in countries()) > 170
    assert accounts_of("HRV").currency == "HRK"


@pytest.mark.parametrize(
    ("code", "years"), [("USA", (43.3, 24.4, 11.0)), ("DEU", (44.3, 25.0, 10.1)), ("IND", (37.0, 19.5, 9.0))]
)
def test_years_lost_by_a_death_match_a_separate_calculation(code, years):
    table = LifeTable(countries()[code], pathogens()["covid-19"].fatality)
    found = [table.years_lost_by_a_death(*ages) for ages in ((25, 45), (45, 65), (65, 105))]
    assert found == pytest.approx(years, abs=0.1)


def test_ages_that_the_pathogen_spares_are_weighted_by_their_people():
    spared, even = (LifeTable(countries()["USA"], fatality) for fatality in ({0: 0, 65: 0.1}, {0: 0.1}))
    assert spared.years_lost_by_a_death(22, 47) == pytest.approx(even.years_lost_by_a_death(22, 47))


def test_each_figure_by_hand():
    baseline = outcome(payments=0.0)
    found = details(outcome((80, 90, 50), deaths=400, payments=1e9), baseline)
    year, left = 365 / 365.25, np.mean(years_left("BRA")[16:18])
    assert found == pytest.approx(
        {
            "gdp_lost_pct": 30 * year,
            "gdp_lost": 0.3 * year * GDP,
            "fiscal_cost": 1e9 * REAIS_A_DOLLAR,
            "fiscal_cost_pct_gdp": 1e11 * REAIS_A_DOLLAR / GDP,
            "life_years_lost": 400 * left,
            "cost_per_life_saved": 0.1 * year * GDP / 600,
            "cost_per_life_year_saved": 0.1 * year * GDP / 600 / left,
            "fiscal_cost_per_life_saved": 1e9 * REAIS_A_DOLLAR / 600,
            "fiscal_cost_per_life_year_saved": 1e9 * REAIS_A_DOLLAR / 600 / left,
        },
        rel=1e-5,
    )


@pytest.mark.parametrize("deaths", [1000, 999.9, 1200])
def test_a_policy_that_saves_no_lives_has_no_cost_for_each(deaths):
    found = details(outcome((50, 50, 100), deaths, payments=1e9), outcome(payments=0.0))
    assert [value for name, value in found.items() if "saved" in name] == [None] * 4


def test_what_a_model_does_not_know_is_null():
    found = details(outcome(), world=overview(ages=None))
    assert [name for name in FIXED if found[name] is not None] == ["gdp_lost_pct", "gdp_lost"]


def test_a_model_of_a_town_is_not_given_its_countrys_gdp():
    town = overview(population=1e4)
    assert details(outcome(), world=town)["gdp_lost"] is None
    assert "money.gdp" in next(Treasury(resolve(BRAZIL), town).notes()).text
    own = BRAZIL | {"money": {"year": 2019, "gdp": 1e9}}
    assert details(outcome(), scenario=own, world=town)["gdp_lost"] == pytest.approx(0.2e9, rel=1e-3)


def test_the_bill_is_converted_and_added_up():
    bill = [Cost("output", "Output", "", gdp_pct=2), Cost("lives", "Lives", "Each is {price}.", 1e9, price=1e6)]
    found = details(outcome(bill=bill))
    expected = [0.02 * GDP, 1e9 * REAIS_A_DOLLAR]
    assert [found[f"bill_{name}"] for name in ("output", "lives", "total")] == pytest.approx([*expected, sum(expected)])
    lines = Treasury(resolve(BRAZIL), overview()).bill_lines({"none": outcome(bill=bill)})
    assert lines[1]["valued"] == "Each is BRL 2.35 million."


def test_a_run_that_is_shorter_or_longer_than_output_days_says_so():
    short, long = outcome((90, 90), period=100), outcome((90, 90, 80, 99))
    assert details(short)["gdp_lost_pct"] == pytest.approx(10 * 200 / 365.25)
    assert "ends after 200 days" in next(uncounted_output(short, overview())).text
    assert "a further 19.0%" in next(uncounted_output(long, overview())).text
    assert not list(uncounted_output(long, overview(output_days=1095)))
    assert not list(uncounted_output(outcome((90, 90, 99, 99)), overview()))


def test_a_run_agrees_with_its_own_measures_and_reopens(tmp_path):
    results = epimacro.run(BRAZIL)
    summary, table = results.to_dict(), results.summary()
    assert (summary["local_currency"], summary["local_prices"]["year"]) == ("BRL", 2019)
    assert table["gdp_lost_pct"].values == pytest.approx((100 - table["output_index"].values) * 730 / 365.25)
    assert table["fiscal_cost"].isna().all()
    assert (table["life_years_lost"] / table["deaths"]).between(10, 30).all()
    page = (results.save(tmp_path) / "report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("BRL billion", "2019 prices", "for each life that it saves"))
    assert epimacro.load(tmp_path).tables["treasury"].equals(results.tables["treasury"])


def test_results_saved_without_these_figures_show_none(tmp_path):
    saved = Path(__file__).parent / "saved" / "format-1" / "run-lifecycle" / "results.nc.xz"
    (tmp_path / "results.nc").write_bytes(lzma.decompress(saved.read_bytes()))
    old = epimacro.load(tmp_path)
    assert "policies" in old.tables
    assert "treasury" not in old.tables


def test_a_country_with_no_accounts_gets_nulls_and_a_remedy_that_works():
    given = {"consumption_per_week": 100, "value_of_life": 1e6}
    cuba = {"preset": "sectors", "country": "Cuba", "parameters": given, "policies": {}}
    summary = epimacro.run(cuba).to_dict()
    found = summary["policies"]["none"]["details"]
    assert (summary["local_currency"], found["gdp_lost"]) == (None, None)
    assert found["life_years_lost"] > 0 < found["gdp_lost_pct"]
    assert any("set currency, year, per_dollar and gdp in [money]" in note for note in summary["notes"])
    money = {"currency": "cup", "year": 2019, "per_dollar": 1, "gdp": 1e11}
    summary = epimacro.run(cuba | {"money": money}).to_dict()
    assert summary["local_currency"] == "CUP"
    assert summary["policies"]["none"]["details"]["gdp_lost"] == pytest.approx(found["gdp_lost_pct"] * 1e9)


def test_newer_prices_move_amounts_and_a_newer_gdp_moves_shares():
    paying = outcome(payments=1e9)
    old, dearer, larger = (
        details(paying, scenario=BRAZIL | {"money": money})
        for money in ({}, {"year": 2025, "price_level": 1.5}, {"year": 2025, "price_level": 1.5, "gdp": 3 * GDP})
    )
    assert [dearer[name] / old[name] for name in FIXED] == pytest.approx([1, 1.5, 1.5, 1, 1])
    assert [larger[name] / old[name] for name in FIXED] == pytest.approx([1, 3, 1.5, 0.5, 1], rel=1e-5)


def test_a_region_keeps_gdp_a_head_and_a_papers_dollar_is_a_dollar():
    tenth = {"population": countries()["BRA"].people() / 10}
    assert resolve(BRAZIL | {"parameters": tenth}).currency.gdp == pytest.approx(GDP / 10, rel=1e-5)
    assert (resolve("hur-october").currency.code, resolve("hur-october").currency.per_dollar) == ("USD", 1)
    assert resolve("aum-uk").currency.code == "GBP"


@pytest.mark.parametrize(
    ("money", "message"),
    [
        ({"gdp": 1e13}, "has gdp but no year"),
        ({"year": 2025, "gdp": 1e13}, "money.year = 2025 needs money.price_level"),
        ({"year": 2025, "price_level": 1.4, "gdp": 11_700_000}, "not millions"),
        ({"currency": "EUR"}, "needs money.per_dollar, money.year, because the data for Brazil are in BRL, not EUR"),
        ({"currency": "<b>"}, "three letters"),
        ({"amounts_in": "BRL"}, '"dollars", "local"'),
        ({"year": 2025, "price_level": 0}, "price_level = 0"),
    ],
)
def test_bad_money_is_refused(money, message):
    with pytest.raises(InputError, match=message) as refusal:
        resolve(BRAZIL | {"money": money})
    assert refusal.value.field[0] == "money"


def test_amounts_typed_in_local_currency_reach_the_model_in_dollars():
    typed = {
        "parameters": {"value_of_life": 5e6},
        "policies": {"a": {"transfer": {"per_week": 100, "months": 3}}},
        "search": {"per_week": [0, 500], "transfer": 50},
    }
    scenario = resolve(LOCAL | typed, [(["policies", "a", "sick_pay"], {"per_week": 200, "months": 1})])
    policy, search = scenario.policies["a"], scenario.studies["search"]
    found = scenario.parameters.value_of_life, policy.transfer.per_week, policy.sick_pay.per_week
    assert np.multiply([*found, search.per_week[1], search.transfer[0]], REAIS_A_DOLLAR) == pytest.approx(
        [5e6, 100, 200, 500, 50]
    )
    assert (policy.transfer.months, scenario.changed) == (3, ["value_of_life"])
    saved = parse(resolved(scenario), "saved")
    assert saved["policies"]["a"]["transfer"]["per_week"] == 100
    assert (resolve(saved).parameters, resolve(saved).policies) == (scenario.parameters, scenario.policies)
    assert resolved(resolve(saved)) == resolved(scenario)
    assert resolve(saved).changed == ["value_of_life"]
    with pytest.raises(InputError, match="are in INR, not BRL"):
        resolve(saved, [(["country"], "IND")])


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_every_setting_that_is_in_dollars_can_be_typed_in_local_currency(model):
    fields = (field for table in (model.parameters, model.policy, model.search) for field in fields_of(table))
    in_dollars = [field for field in fields if "dollars" in field.description.lower()]
    assert [field.path for field in in_dollars if not is_money(field.kind)] == []


def test_the_setting_leaves_a_presets_own_amounts_as_they_were():
    local, usual = resolve(LOCAL), resolve(LOCAL | {"money": {}})
    assert local.parameters == usual.parameters
    assert local.policies["subsidy"].subsidy.per_week == pytest.approx(usual.policies["subsidy"].subsidy.per_week)


def test_limits_apply_in_dollars_and_say_so():
    def rupiah(amount):
        return resolve(LOCAL | {"country": "IDN", "policies": {"a": {"transfer": {"per_week": amount, "months": 1}}}})

    assert rupiah(2_000_000).policies["a"].transfer.per_week == pytest.approx(374.9, abs=0.1)
    for amount in (1e12, -5):
        with pytest.raises(InputError, match=r"in dollars, at IDR 5,334\.89 to one"):
            rupiah(amount)
    for amount in ("much", True, inf, 10**400):
        with pytest.raises(InputError, match="per_week"):
            rupiah(amount)


@given(st.floats(0.01, 1e12), st.floats(1e-3, 1e5))
def test_a_typed_amount_is_saved_as_one_that_gives_the_same_dollars(amount, rate):
    currency = Currency("XXX", 2019, rate, None, typed=True)
    assert currency.to_dollars(currency.from_dollars(currency.to_dollars(amount))) == currency.to_dollars(amount)


@pytest.mark.parametrize(
    ("country", "without", "with_subsidy"),
    [
        ("USA", (10.3, 2208e9, 43.5e6), (12.7, 1014e9, 4.7)),
        ("DEU", (11.2, 387e9, 11.1e6), (8.6, 69e9, 2.0)),
        ("IND", (10.2, 20665e9, 91.9e6), (15.8, 6710e9, 3.3)),
    ],
)
def test_a_countrys_own_households_match_a_separate_calculation(country, without, with_subsidy):
    scenario = {"preset": "lifecycle", "country": country, "parameters": {"own_economy": True}}
    subsidy = resolve(scenario).policies["subsidy"].model_dump(exclude_unset=True)
    table = epimacro.run(scenario | {"policies": {"subsidy": subsidy}}).summary()
    assert list(table.loc["none", ["gdp_lost_pct", "gdp_lost", "life_years_lost"]]) == pytest.approx(without, rel=0.03)
    paid = table.loc["subsidy", ["gdp_lost_pct", "fiscal_cost", "fiscal_cost_pct_gdp"]]
    assert list(paid) == pytest.approx(with_subsidy, rel=0.03)
