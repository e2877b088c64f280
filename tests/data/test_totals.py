"""Each death is counted once, whatever totals a file holds, and no advice counts one twice."""

import numpy as np
import pandas as pd
import pytest
from data_files import CASES, QUICK, SUNDAYS, WAVE, advice, counts, last_date, long, outcomes, refusal, total
from hypothesis import assume, given
from hypothesis import strategies as st

import epimacro
from epimacro.data.reading.places import largest_regions


@pytest.mark.parametrize(
    ("name", "options", "date", "deaths"),
    [
        ("sexes-split-later", {}, "2020-04-05", 61_056),
        ("two-totals", {"place": "Switzerland"}, "2020-03-15", 2_680),
        ("two-totals-many-columns", {"column": "sumTotal"}, "2020-03-15", 7_752),
        ("nation-beside-its-parts", {}, "2020-03-15", 25_840),
        ("nation-beside-its-parts", {"where": {"Country": "*"}}, "2020-03-15", 25_840),
        ("period-kinds", {"where": {"Group": "By Week"}}, "2020-06-07", 2_584),
        ("period-kinds", {"where": {"Group": "*"}}, "2020-06-07", 2_584),
        ("estado-codes", {}, "2020-06-07", 77_520),
        ("estado-codes", {"place": "Brazil"}, "2020-06-07", 77_520),
        ("subtotal-column", {}, "2020-06-05", 2_584),
    ],
)
def test_the_right_level_is_read(name, options, date, deaths):
    found = epimacro.read_deaths(CASES / f"{name}.csv", **options).to_dict()
    assert (last_date(found), total(found)) == (date, deaths)


@pytest.mark.parametrize(
    ("name", "remedies", "deaths"),
    [
        ("two-totals", [{"where": {"region": "CHXL"}}, {"where": {"region": "CH"}}], {2_680, 2_687}),
        ("two-totals-many-columns", [{"column": "sumTotal"}], {7_752}),
        ("period-kinds", [{"where": {"Group": "By Week"}}], {2_584}),
    ],
)
def test_a_refusal_names_choices_that_work(name, remedies, deaths):
    assert advice(refusal(CASES / f"{name}.csv")) == remedies
    assert outcomes(CASES / f"{name}.csv") == deaths


def layouts(a, b, c, d, e):
    """Tables that all hold the deaths of a, b, c, d and e, once or several times over."""
    whole, parts = a + b + c + d + e, {"Aa": a, "Bb": b, "Cc": c, "Dd": d, "Ee": e}
    halves = {"Upper": a + b, "Lower": c + d + e}

    def early(series):
        return [*series[:6], *[None] * 8]

    def late(series):
        return [*[None] * 6, *series[6:]]

    return {
        "parts alone": long(parts),
        "one total": long({"Realm": whole} | parts),
        "nested subtotals": long({"Realm": whole} | halves | parts),
        "nested under a name": long({"Total": whole} | halves | parts),
        "nested under a country": long({"France": whole} | halves | parts),
        "uneven depth": long({"Realm": whole, "Upper": a + b} | parts),
        "named subtotals": long(
            {"Aa": a, "Bb": b, "Total upper": a + b, "Cc": c, "Dd": d, "Ee": e, "Total lower": c + d + e}
        ),
        "codes within codes": long(
            {"AT1": a + b, "AT2": c + d + e, "AT11": a, "AT12": b, "AT21": c, "AT22": d, "AT23": e}
        ),
        "total starts late": long({"Realm": late(whole)} | parts),
        "named total starts late": long({"Total": late(whole)} | parts),
        "parts start late": long({"Realm": whole} | {name: late(each) for name, each in parts.items()}),
        "parts replace the total": long({"Total": early(whole)} | {name: late(each) for name, each in parts.items()}),
        "bands change": long(
            {"young": early(a + b), "old": early(c + d + e), "0-49": late(a), "50-74": late(b + c), "75+": late(d + e)},
            "date,age,deaths",
        ),
        "numbered sexes": long({"0": whole, "1": a + b, "2": c + d + e}, "date,sexe,deaths"),
        "margins": long(
            {"T,T": whole, "T,y": a + c, "T,o": b + d + e, "M,T": a + b, "M,y": a, "M,o": b}
            | {"F,T": c + d + e, "F,y": c, "F,o": d + e},
            "date,sex,band,deaths",
        ),
        "one split after another": long(
            {"sex,men": a + b, "sex,women": c + d + e, "age,young": a, "age,middle": b + c, "age,old": d + e},
            "date,category,group,deaths",
        ),
        "levels in a column": long(
            {f"state,{name}": each for name, each in halves.items()} | {f"county,{n}": s for n, s in parts.items()},
            "date,level,name,deaths",
        ),
        "blank for each total": long(
            {",": whole, "Upper,": a + b, "Upper,Aa": a, "Upper,Bb": b, "Lower,": c + d + e, "Lower,Cc": c}
            | {"Lower,Dd": d + e},
            "date,estado,municipio,obitos",
        ),
        "overlapping ages": long(
            {"0-17 years": a + b // 2, "Under 15": a, "15-24 years": b, "25-64 years": c + d, "65 years and over": e},
            "date,age group,deaths",
        ),
        "all ages over overlapping ones": long(
            {"All Ages": whole, "0-64": a + b + c, "50-74": c + d, "65+": d + e, "75+": e}, "date,age,deaths"
        ),
    }


SHAPES = {"noisy": counts(3, 5, 2, 7, 4), "in proportion": [size * WAVE for size in (3, 5, 13, 7, 29)]}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("layout", layouts(*SHAPES["noisy"]))
def test_each_death_is_counted_once(file, layout, shape):
    content, deaths = layouts(*SHAPES[shape])[layout], sum(SHAPES[shape]).sum()
    assert outcomes(file(content)) == {deaths}


@pytest.mark.parametrize("layout", layouts(*SHAPES["noisy"]))
def test_cumulative_counts_are_counted_once_too(file, layout):
    parts = [each.cumsum() for each in SHAPES["noisy"]]
    assert outcomes(file(layouts(*parts)[layout]), counts="cumulative") == {sum(parts)[-1]}


@QUICK
@given(st.randoms(), st.integers(4, 14), st.booleans(), st.booleans())
def test_any_tree_of_subtotals_in_any_order(tmp_path_factory, random, leaves, has_top, is_cumulative):
    wave = np.tile(WAVE, 3)
    roots = counts(*(random.uniform(0.3, 4) for _ in range(leaves)), seed=random.randrange(10**6), wave=wave)
    rows, deaths = list(roots), sum(roots).sum()
    while len(roots) > 3:
        random.shuffle(roots)
        count = random.randint(2, len(roots) - 1)
        roots = [*roots[count:], sum(roots[:count])]
        rows.append(roots[-1])
    rows += [sum(roots)] * has_top
    random.shuffle(rows)
    series = {f"place {at}": each.cumsum() if is_cumulative else each for at, each in enumerate(rows)}
    file = tmp_path_factory.mktemp("tree") / "file.csv"
    file.write_text(long(series, dates=pd.date_range("2020-03-01", periods=len(wave))))
    found = epimacro.read_deaths(file, where={"region": "*"}).to_dict()
    assert total(found) == deaths, found["notes"]


@QUICK
@given(st.lists(st.floats(0.003, 30), min_size=2, max_size=30), st.integers(0, 10**6))
def test_unrelated_parts_are_all_added(tmp_path_factory, sizes, seed):
    assume(abs(2 * max(sizes) / sum(sizes) - 1) > 0.03)  # One that is nearly the sum of the rest is a doubt.
    parts, file = counts(*sizes, seed=seed), tmp_path_factory.mktemp("parts") / "file.csv"
    file.write_text(long({f"place {at}": each for at, each in enumerate(parts)}, "date,region,new deaths"))
    assert total(epimacro.read_deaths(file).to_dict()) == sum(parts).sum()


def test_a_subtotal_with_no_total_above_it(read):
    a, b, c, d = counts(3, 5, 2, 7)
    found = read(long({"North": a, "Mainland": a + b + c, "Isles": d, "South": b, "East": c}))
    assert total(found) == (a + b + c + d).sum()
    assert any("'Mainland'" in note for note in found["notes"])


def test_what_may_be_chance_is_added_and_named(read):
    found = read(long({f"place {size}": size * WAVE for size in (1, 2, 3, 4, 5)}))
    assert total(found) == 15 * WAVE.sum()
    assert any("may be chance" in note for note in found["notes"])


@pytest.mark.parametrize("mark", ["", "<10", "*"])
def test_withheld_cells_do_not_hide_a_total(file, mark):
    parts = counts(0.02, 0.03, 0.2, 1, 2)
    shown = {f"place {at}": [mark if 0 < n < 10 else n for n in each] for at, each in enumerate(parts)}
    assert outcomes(file(long({"Realm": sum(parts)} | shown))) == {sum(parts).sum()}


@pytest.mark.parametrize("unit", [0.1, 5])
def test_rounding_does_not_hide_a_total(file, unit):
    parts = [0.137 * each for each in counts(1, 2, 1.5, 3)]
    rows = {
        name: (unit * (each / unit).round()).round(1) for name, each in zip("abcdX", [*parts, sum(parts)], strict=True)
    }
    assert outcomes(file(long(rows))) == {round(rows["X"].sum(), 1)}


def test_a_small_place_learns_its_total_from_the_large_ones(read):
    men, women = counts(2, 3)
    one = np.eye(len(WAVE), dtype=int)[4]
    rows = {"Isle,0": one, "Isle,1": one, "Isle,2": 0 * one, "City,0": men + women, "City,1": men, "City,2": women}
    assert total(read(long(rows, "date,region,sex,deaths"))) == (men + women).sum() + 1


def test_hundreds_of_counties_under_their_states(read):
    counties = counts(*np.random.default_rng(1).uniform(0.1, 2, 200))
    rows = {}
    for state in range(10):
        own = counties[20 * state : 20 * state + 20]
        rows |= {f"state {state}": sum(own)} | {f"county {state} {at}": each for at, each in enumerate(own)}
    assert total(read(long(rows, "date,name,deaths"))) == sum(counties).sum()


def test_rows_that_are_named_are_added_as_they_stand(read):
    a, b = counts(1, 2)
    content = long({"Aa": a, "Bb": b, "Cc": a + b, "Dd": 9 * WAVE})
    assert total(read(content, where={"region": ["Aa", "Dd"]})) == (a + 9 * WAVE).sum()
    found = read(content, where={"region": ["Aa", "Bb", "Cc"]})
    assert total(found) == 2 * (a + b).sum()
    assert any("looks like the total" in note for note in found["notes"])


def test_countries_are_added_only_on_request_and_without_their_groups(file):
    a, b, c, d = counts(3, 5, 2, 7)
    rows = {"Italy": a, "Spain": b, "Europe": a + b, "Peru": c, "Japan": d, "World": a + b + c + d}
    assert "several countries" in refusal(file(long(rows, "date,location,deaths")))
    assert outcomes(file(long(rows, "date,location,deaths"))) == {(a + b + c + d).sum()}


def test_columns_that_total_other_columns(file):
    a, b, c, d = counts(3, 5, 2, 7)
    table = pd.DataFrame({"Aa": a, "Bb": b, "Upper": a + b, "Cc": c, "Dd": d}, SUNDAYS.rename("date"))
    assert outcomes(file(table.to_csv())) == {(a + b + c + d).sum()}
    assert outcomes(file(table.assign(ALL=a + b + c + d).to_csv())) == {(a + b + c + d).sum()}


def test_the_swiss_cantons_under_two_totals(file):
    codes = sorted(largest_regions("CHE"))
    *cantons, neighbour = counts(*np.linspace(0.3, 0.01, 27))
    rows = {"CH": sum(cantons), "CHFL": sum(cantons) + neighbour, "FL": neighbour} | dict(
        zip(codes, cantons, strict=True)
    )
    content = file(long(rows, "datum,geoRegion,entries"))
    assert outcomes(content) == {rows["CH"].sum(), rows["CHFL"].sum()}
    assert outcomes(content, place="Schweiz") == {rows["CH"].sum()}


def test_brazils_nation_states_and_towns_in_one_file(read):
    a, b, c, unplaced = counts(1, 2, 3, 0.02)
    rows = {",,": a + b + c + unplaced, "RO,,": a + b + unplaced, "RO,,110000": unplaced, "SC,,": c}
    rows |= {"RO,Bonito,110001": a, "RO,Cacoal,110002": b, "SC,Bonito,420001": c}
    assert total(read(long(rows, "data,estado,municipio,codmun,obitosNovos"))) == (a + b + c + unplaced).sum()


def test_a_country_beside_a_ship_is_no_total(file):
    a, b = counts(1, 0.02)
    assert outcomes(file(long({"Japan": a, "Diamond Princess": b}, "date,country,deaths"))) == {(a + b).sum()}


def test_the_short_term_mortality_layout(read):
    men, women = counts(3, 4)
    rows = [
        f"DEUTNP,2020,{10 + week},{sex},{n[week] // 3},{n[week] - n[week] // 3},{n[week]},0.001,0.02,0.011,0"
        for week in range(len(WAVE))
        for sex, n in {"m": men, "f": women, "b": men + women}.items()
    ]
    header = "CountryCode,Year,Week,Sex,D0_64,D65p,DTotal,R0_64,R65p,RTotal,Split"
    assert total(read("\n".join([header, *rows]))) == (men + women).sum()


def test_the_cdcs_weeks_beside_its_months_and_years(file):
    days = pd.Series(counts(1, wave=np.repeat(WAVE, 7))[0], pd.date_range("2020-03-01", periods=98))
    rows = []
    for group, rule in {"By Week": "W-SAT", "By Month": "M", "By Total": "Y"}.items():
        for _, each in days.groupby(days.index.to_period(rule)):
            first, last, n = each.index[0], each.index[-1], each.sum()
            ending = f"{last:%m/%d/%Y}" if group == "By Week" else ""
            for state, deaths in {"United States": n, "Texas": n // 3, "Ohio": n - n // 3}.items():
                rows.append(f"09/27/2023,{first:%m/%d/%Y},{last:%m/%d/%Y},{group},{ending},{state},{deaths}")
    content = "\n".join(["Data as of,Start Date,End Date,Group,Week Ending Date,State,COVID-19 Deaths", *rows])
    assert advice(refusal(file(content))) == [{"where": {"Group": "By Week"}}]
    assert outcomes(file(content)) == outcomes(file(content), place="US") == {days.sum()}


def test_longer_periods_are_found_without_their_first_days(file):
    halves = [None] * 6 + [WAVE[:7].sum()] + [None] * 6 + [WAVE[7:].sum()]
    content = long({"A": WAVE, "B": halves, "Total": [None] * 13 + [WAVE.sum()]}, "date,kind,deaths")
    assert advice(refusal(file(content))) == [{"where": {"kind": "A"}}]


def test_months_among_weeks_are_left_out(read):
    weeks = {f"2020-W{10 + at}": n for at, n in enumerate(WAVE)}
    cells = weeks | {"2020-Q2": 2000, "April 2020": 1500}
    down = read("\n".join(["period,deaths", *(f"{name},{n}" for name, n in cells.items())]))
    across = read(",".join(["", *cells]) + "\n" + ",".join(["deaths", *map(str, cells.values())]))
    for found in (down, across):
        assert total(found) == WAVE.sum()
        assert any("left out" in note for note in found["notes"])
