"""Countries and pathogens: how they are named, what they set, and what they leave alone."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import command

import epimacro
from epimacro import InputError
from epimacro.data.countries import OLDEST, countries, country_named
from epimacro.data.pathogens import pathogen_from, pathogens
from epimacro.data.place import VALUE_OF_LIFE, Place
from epimacro.models.lifecycle.solver.calibration import calibrate
from epimacro.models.registry import MODELS, model_of_preset
from epimacro.scenario.resolve import resolve, search_of
from epimacro.scenario.writing import resolved
from epimacro.settings.scenario import OWN
from epimacro.settings.tables import plain

NEUTRAL = [model.name for model in MODELS]
every_model = pytest.mark.parametrize("preset", NEUTRAL)
USA, NIGERIA, ITALY = (countries()[code] for code in ("USA", "NGA", "ITA"))
NIGERIAN_INCOME = NIGERIA.consumption_per_head / USA.consumption_per_head
FLAT = {"name": "Disease X", "r0": 2.2, "infection_days": 9, "fatality": {"0": 0.02}}


def scenario(preset, overrides=None, **table):
    return resolve({"preset": preset, **table}, [(key.split("."), each) for key, each in (overrides or {}).items()])


def baseline(preset, **table):
    return epimacro.run({"preset": preset, "policies": {}, **table})


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("DEU", ["deu", "De", "GERMANY", " germany "]),
        ("GBR", ["UK", "the United Kingdom", "Great Britain"]),
        ("USA", ["U.S.A.", "us", "United States of America"]),
        ("CIV", ["Côte d'Ivoire", "cote divoire", "Ivory Coast"]),
        ("KOR", ["Korea", "South Korea", "Republic of Korea"]),
        ("TTO", ["Trinidad & Tobago"]),
        ("NAM", ["NA"]),
        ("NER", ["Niger"]),
    ],
)
def test_a_country_has_many_names(code, names):
    assert {country_named(name).code for name in names} == {code}


def test_no_name_belongs_to_two_countries():
    for country in countries().values():
        assert {country_named(name).code for name in (country.code, *country.names)} == {country.code}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"country": "Germny"}, "Did you mean 'Germany'?"),
        ({"country": ""}, "epimacro list"),
        ({"country": 276}, "country = 276 is not a known country"),
        ({"pathogen": "covid19"}, "Did you mean 'covid-19'?"),
        ({"pathogen": FLAT | {"r0": -1}}, "pathogen.r0 = -1"),
        ({"pathogen": FLAT | {"fatality": {"0": 2}}}, "pathogen.fatality.0 = 2"),
        ({"pathogen": FLAT | {"fatality": {"65": 0.1}}}, "needs an entry for age 0"),
        ({"pathogen": FLAT | {"fatalty": {}}}, "Did you mean 'fatality'?"),
        ({"pathogen": {"r0": 2, "fatality": {"0": 0.1}}}, "pathogen.infection_days is missing"),
    ],
)
def test_a_bad_country_or_pathogen_is_named(table, words):
    with pytest.raises(InputError) as refused:
        scenario("sectors", **table)
    assert words in str(refused.value)


def test_the_tables_hold_what_their_sources_publish():
    assert USA.people() == pytest.approx(331.0e6, rel=1e-3)
    assert sum(country.people() for country in countries().values()) == pytest.approx(7.795e9, rel=1e-3)
    assert ITALY.people(65) / ITALY.people() == pytest.approx(0.233, abs=1e-3)
    assert sum(not country.missing for country in countries().values()) >= 168
    assert pathogen_from(" SARS ") is pathogens()["sars"]


@given(code=st.sampled_from(list(countries())), name=st.sampled_from(list(pathogens())), age=st.floats(1, 90))
def test_splitting_a_country_at_any_age_loses_no_people_and_no_deaths(code, name, age):
    country, fatality = countries()[code], pathogens()[name].fatality
    place, parts = Place(country, None, True), [(0, age), (age, OLDEST)]
    assert sum(country.people(*ages) for ages in parts) == pytest.approx(sum(country.people_by_band))
    # The last of a pathogen's bands takes in everyone older.
    by_band = sum(people * fatality[min(5 * band, 80)] for band, people in enumerate(country.people_by_band))
    deaths = sum(place.mean_over_ages(fatality, *ages) * country.people(*ages) for ages in parts)
    assert deaths == pytest.approx(by_band)


@pytest.mark.parametrize("country", [NIGERIA, ITALY], ids=lambda country: country.code)
@pytest.mark.parametrize(
    ("preset", "youngest", "groups"),
    [
        ("lifecycle", 25, {"young": (25, 45), "middle": (45, 65), "old": (65,)}),
        ("sectors", 0, {"old": (65,)}),
        ("incomes", 0, {}),
        ("occupations", 25, {"old": (65,)}),
    ],
)
def test_the_solved_model_has_the_countrys_ages(preset, youngest, groups, country):
    summary = baseline(preset, country=country.name, parameters={"initial_infected_share": 0}).to_dict()
    assert summary["population"] == pytest.approx(country.people(youngest))
    for name, ages in groups.items():
        assert summary["group_sizes"][name] == pytest.approx(country.people(*ages), rel=1e-4)


def test_ages_are_matched_by_cohort_size_and_the_pension_tax_follows():
    home, abroad = (scenario("lifecycle", country=code).parameters for code in ("USA", "NGA"))
    assert [age.years for age in abroad.ages] == [age.years for age in home.ages]
    assert abroad.payroll_tax == pytest.approx(0.3 * NIGERIA.people(65) / NIGERIA.people(25, 65), rel=1e-4)


@every_model
def test_the_infected_die_at_the_rate_in_your_own_table(preset):
    roomy = {
        "lifecycle": {"untreated_fatality_ratio": 1},
        "sectors": {"overload_mortality": 0},
        "planning": {"overload": 0},
    }.get(preset, {})
    results = baseline(preset, country="ITA", pathogen=FLAT, parameters=roomy)
    outcome = results.summary().loc["none"]
    # Not exact: the poor of incomes are both frailer and more exposed, and lifecycle counts newcomers' deaths.
    assert outcome["deaths_pct"] / outcome["ever_infected_pct"] == pytest.approx(0.02, rel=0.01)
    assert results._document.subtitle.startswith("Italy, Disease X.")


def test_your_own_table_is_weighted_by_age_in_any_order():
    pathogen = FLAT | {"fatality": {"70": 0.1, "0": 0.0}}
    parameters = scenario("occupations", country="ITA", pathogen=pathogen).parameters
    assert (parameters.r0, parameters.young.infection_days, parameters.young.fatality) == (2.2, 9, 0)
    assert parameters.old.fatality == pytest.approx(0.1 * ITALY.people(70) / ITALY.people(65))


@every_model
def test_explicit_parameters_win_and_set_wins_over_the_file(preset):
    place = {"country": "NGA", "pathogen": "sars"}
    usual = plain(scenario(preset, **place).parameters)
    mine = scenario(preset, {"parameters.r0": 1.5}, parameters={"r0": 3, "population": 1e6}, **place)
    assert plain(mine.parameters) == usual | {"r0": 1.5, "population": 1e6}
    assert {name for name, source in mine.sources.items() if source == OWN} == {"r0", "population"}


def test_one_value_inside_a_table_leaves_its_neighbours_to_the_pathogen():
    mine = scenario("occupations", pathogen="sars", parameters={"old": {"fatality": 0.5}})
    assert (mine.parameters.old.fatality, mine.parameters.old.infection_days) == (0.5, 8.35)
    assert (mine.sources["old.fatality"], mine.sources["old.infection_days"]) == (OWN, "sars (Jameel Institute)")


def test_a_value_set_inside_a_list_is_not_credited_to_the_data():
    assert scenario("lifecycle", {"parameters.ages.old.fatality": 0.1}).sources["ages"] == OWN


@pytest.mark.parametrize(("preset", "name"), [("lifecycle", "treatable_share"), ("sectors", "hospital_capacity")])
def test_a_missing_figure_is_named_and_can_be_supplied(preset, name):
    with pytest.raises(InputError, match=f"no figure for hospital beds in Guatemala. Set parameters.{name} "):
        scenario(preset, country="Guatemala")
    in_the_file = scenario(preset, country="Guatemala", parameters={name: 0.002})
    assert getattr(in_the_file.parameters, name) == 0.002
    assert scenario(preset, {f"parameters.{name}": 0.002}, country="Guatemala") == in_the_file


def test_a_figure_is_missed_only_where_it_is_needed():
    assert scenario("incomes", country="Guatemala").place["country"] == "GTM"
    assert scenario("occupations", country="Cuba").place["country"] == "CUB"
    with pytest.raises(InputError, match=r"consumption per head in Cuba.*consumption_per_week.*value_of_life"):
        scenario("lifecycle", country="Cuba")
    supplied = {"country": "Cuba", "parameters": {"consumption_per_week": 150, "value_of_life": 2e6}}
    with pytest.raises(InputError, match=r"to scale money by. Write \[policies\]"):
        scenario("lifecycle", **supplied)
    assert list(scenario("lifecycle", policies={}, **supplied).policies) == ["none"]


@pytest.mark.parametrize(("preset", "name"), [("lifecycle", "treatable_share"), ("sectors", "hospital_capacity")])
def test_hospitals_scale_with_beds(preset, name):
    home, abroad = (getattr(scenario(preset, country=code).parameters, name) for code in ("USA", "ITA"))
    assert abroad / home == pytest.approx(ITALY.beds_per_1000 / USA.beds_per_1000, rel=1e-4)


@pytest.mark.parametrize("preset", ["lifecycle", "sectors", "incomes"])
def test_the_models_share_one_value_of_life_which_scales_with_income(preset):
    assert scenario(preset).parameters.value_of_life == VALUE_OF_LIFE
    assert scenario(preset, country="NGA").parameters.value_of_life == pytest.approx(VALUE_OF_LIFE * NIGERIAN_INCOME)


@pytest.mark.parametrize(("preset", "name", "amount"), [("lifecycle", "subsidy", 300), ("incomes", "transfers", 50)])
def test_money_is_rescaled_only_where_the_preset_supplied_it(preset, name, amount):
    def instrument(overrides=None, **table):
        return getattr(scenario(preset, overrides, country="NGA", **table).policies[name], name)

    scaled = pytest.approx(amount * NIGERIAN_INCOME, rel=5e-3)
    assert instrument().per_week == scaled
    assert instrument().months == getattr(scenario(preset).policies[name], name).months
    assert instrument({f"policies.{name}.{name}.months": 1}).per_week == scaled
    assert instrument({f"policies.{name}.{name}.per_week": amount}).per_week == amount
    assert instrument(policies={name: {name: {"per_week": amount, "months": 1}}}).per_week == amount


def test_money_in_a_presets_schedule_and_search_is_rescaled_too():
    home, abroad = (scenario("hur-august", country=code) for code in ("USA", "NGA"))
    amounts = [[step.per_week for step in each.policies["subsidy"].subsidy.schedule] for each in (home, abroad)]
    assert amounts[1] == pytest.approx([NIGERIAN_INCOME * each for each in amounts[0]], rel=5e-3)
    assert search_of(abroad).per_week[1] == pytest.approx(NIGERIAN_INCOME * search_of(home).per_week[1], rel=5e-3)
    assert search_of(scenario("hur-august", country="NGA", search={"per_week": [0, 500]})).per_week == (0, 500)


def test_a_pathogen_alone_leaves_a_papers_country_and_a_country_its_disease():
    paper, sick, moved = (scenario("hur-october", **table) for table in ({}, {"pathogen": "sars"}, {"country": "ITA"}))
    assert (paper.place, paper.sources) == ({}, {})
    assert (sick.parameters.population, sick.policies) == (paper.parameters.population, paper.policies)
    assert sick.parameters.r0 == pathogens()["sars"].r0
    assert moved.parameters.r0 == paper.parameters.r0
    assert [age.fatality for age in moved.parameters.ages] == [age.fatality for age in paper.parameters.ages]


@pytest.mark.parametrize("preset", model_of_preset())
@pytest.mark.parametrize("pathogen", ["influenza-1918", FLAT], ids=["shipped", "own"])
def test_a_resolved_file_is_the_same_scenario_with_the_same_sources(preset, pathogen):
    first = scenario(preset, country="nigeria", pathogen=pathogen)
    again = resolve(tomllib.loads(resolved(first)))
    assert (again, again.sources) == (first, first.sources)


@every_model
def test_the_report_gives_every_inputs_source_and_says_what_stays_the_papers(preset):
    results = baseline(preset, country="NGA", pathogen="sars", parameters={"initial_infected_share": 0})
    sources = results.tables["inputs"].set_index("Parameter")["Source"]
    assert "UN World Population Prospects" in sources["population"]
    assert (sources["r0"], sources["initial_infected_share"]) == ("sars (Jameel Institute)", OWN)
    assert sources.str.contains("weighted by the ages of Nigeria").any()
    home, abroad = (plain(each.parameters) for each in (scenario(preset), results._scenario))
    assert {name for name in abroad if abroad[name] != home.get(name)} <= set(sources.index)
    assert sorted([*sources.index, *results.tables["parameters"]["Parameter"]]) == sorted(abroad)
    paper = countries()[model_of_preset()[preset].presets[preset].home].name
    points = [point for section in results._document.sections for point in section.points]
    origin = f"the paper's country ({paper})" if model_of_preset()[preset].paper else "is the same everywhere"
    assert any(origin in point for point in points)


def test_the_flags_replace_the_files_place(tmp_path, capfd):
    (tmp_path / "mine.toml").write_text('preset = "sectors"\ncountry = "ITA"\npathogen = "sars"\n')
    flags = ["--country", "nigeria", "--pathogen", "Influenza-1957", "--json"]
    summary = command(capfd, "run", tmp_path / "mine.toml", *flags).json
    expected = baseline("sectors", country="NGA", pathogen="influenza-1957").to_dict()
    assert summary["policies"]["none"]["deaths"] == expected["policies"]["none"]["deaths"]


@pytest.mark.parametrize("country", ["BLR", "IDN", "TUR"])
def test_the_calibration_is_far_inside_its_tolerance(country):
    """These are sensitive to noise in the households' problem."""
    parameters = resolve({"preset": "lifecycle", "country": country}).parameters
    assert calibrate(parameters).calibration_error < 1e-10


@pytest.mark.parametrize(("named", "kept"), [({}, "covid-19"), ({"pathogen": "sars"}, "sars")])
def test_one_figure_of_a_named_pathogen_can_be_set(named, kept):
    changed = resolve({"preset": "planning"} | named, [(["pathogen", "r0"], 1.9)])
    assert pathogen_from(changed.place["pathogen"]) == pathogens()[kept].model_copy(update={"r0": 1.9})
    assert changed.parameters.r0 == 1.9


def test_overrides_that_make_a_whole_pathogen_take_nothing_from_the_preset_s():
    own = {"r0": 1.9, "infection_days": 7, "fatality": 0.01}
    changed = resolve("planning", [(["pathogen", name], value) for name, value in own.items()])
    assert pathogen_from(changed.place["pathogen"]) == pathogen_from(own)
