"""Rows and columns that look like parts, and are not: renamed series, other measures, survivors."""

import pytest
from data_files import SUNDAYS, counts, long, refusal, total

from epimacro.data.reading.ages import band_of

A, B, C, D = counts(3, 5, 2, 7)
EVERYONE = sum(A + B + C + D)


def test_a_total_that_is_renamed_on_one_date_is_counted_once(read):
    whole = list(A + B + C + D)
    usual, rare = [None if week == 6 else n for week, n in enumerate(whole)], [None] * 6 + [whole[6]] + [None] * 7
    found = read(long({"TOT": usual, "Realm": rare, "Aa": A, "Bb": B, "Cc": C, "Dd": D}), counts="new")
    assert total(found) == EVERYONE
    assert any("take turns" in note for note in found["notes"])


def test_rows_that_lie_within_others_are_left_out(read):
    found = read(long({"Aa": A, "of which in care homes": A // 3, "Bb": B, "Cc": C, "Dd": D}), counts="new")
    assert total(found) == EVERYONE


@pytest.mark.parametrize(
    ("rows", "named"),
    [({"COVID-19": A, "Influenza": B, "Cancer": C}, "COVID-19"), ({"Registrations": A, "Occurrences": B}, "Regis")],
)
def test_other_causes_and_other_views_of_the_same_deaths_are_not_added_up(file, rows, named):
    assert named in refusal(file(long(rows, "date,kind,deaths")), counts="new")


def test_adding_every_column_leaves_out_other_measures(read):
    rows = "".join(f"{day},{a},{b},{9 * a}\n" for day, a, b in zip(SUNDAYS, A, B, strict=False))
    found = read("date,deaths north,deaths south,cases north\n" + rows, column="*", counts="new")
    assert total(found) == sum(A + B)
    assert any("cases north" in note for note in found["notes"])


@pytest.mark.parametrize(("column", "dead", "alive"), [("outcome", "Deceased", "Recovered"), ("death_yn", "Yes", "No")])
def test_survivors_in_a_list_of_people_are_not_deaths(read, column, dead, alive):
    rows = "".join(f"{n},{SUNDAYS[n % 10]},{alive if n % 4 else dead}\n" for n in range(80))
    assert total(read(f"id,date,{column}\n{rows}", counts="rows")) == 20


def test_a_subtotal_whose_parts_are_not_all_listed_gets_a_note(read):
    found = read(
        long({"Upper": (1.1 * (A + B)).round().astype(int), "Aa": A, "Bb": B, "Cc": 4 * C, "Dd": 3 * D}), counts="new"
    )
    assert any("Upper" in note for note in found["notes"])


def test_a_count_that_restarts_gets_a_caveat(read):
    found = read(long({"Aa": [*A[:9].cumsum(), *A[9:].cumsum()]}), counts="cumulative")
    assert any("restarts" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("name", "band"), [("15 bis unter 30", (15, 29)), ("moins de 20 ans", (0, 19)), ("85 y más", (85, float("inf")))]
)
def test_ages_in_other_languages(name, band):
    assert band_of(name) == band
