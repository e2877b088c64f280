"""Reading and checking scenarios."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epimacro
from epimacro import InputError
from epimacro.scenario.reading import parse, parse_override
from epimacro.scenario.resolve import resolve, starting_file
from epimacro.scenario.writing import resolved
from epimacro.settings.tables import split_path

TEXT = """\
# Café’s scenario
format = 1
preset = "hur-october"
[parameters]
r0 = 2.5
start_date = 2021-02-03
[policies."für alle"]
lockdown = { max_outside_hours = 10, months = 4 }
"""


def from_bytes(folder, content):
    (folder / "s.toml").write_bytes(content)
    return resolve(folder / "s.toml")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_files_as_people_save_them(tmp_path, encoding, newline):
    scenario = from_bytes(tmp_path, TEXT.replace("\n", newline).encode(encoding))
    assert scenario.parameters.r0 == 2.5
    assert list(scenario.policies) == ["none", "für alle"]


@pytest.mark.parametrize("date", ['"2021-02-03"', "'2021/2/3'", "2021-02-03T00:00:00", '"2021-02-03 00:00:00"'])
def test_dates_as_people_write_them(tmp_path, date):
    assert from_bytes(tmp_path, TEXT.replace("2021-02-03", date).encode()).parameters.start_date == dt.date(2021, 2, 3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("r0", "r_0", r"parameters\.r_0 is not a known key\. Did you mean 'r0'\?"),
        ("months", "month", r"lockdown\.month is not a known key\. Did you mean 'months'\?"),
        ("[parameters]", "[paramters]", "Did you mean 'parameters'"),
        ("[parameters]", "", r"Did you mean 'parameters\.(r0|start_date)'"),
        ("2.5", "-1", r"parameters\.r0 = -1 is not allowed\. It must be a number from 0 to 20\."),
        ("2.5", "nan", r"parameters\.r0 = nan"),
        ("2.5", "inf", r"parameters\.r0 = inf"),
        ("2.5", "true", r"parameters\.r0 = true"),
        ("2.5", '"high"', r"parameters\.r0 = 'high'"),
        ("2.5", "2,5", "line 5.*decimal point"),
        ("2.5", "9" * 5000, "too long"),
        ("2.5", "[" * 5000, "nested too deeply"),
        ("r0 = 2.5", "wealth_points = 10_000_000", "from 20 to 10,000"),
        ("2021-02-03", '"03/02/2021"', "year first"),
        ("2021-02-03", '"2021-02-30"', r"start_date = '2021-02-30'"),
        ('"hur-october"', "“hur-october”", "line 3.*straight quotes"),
        ("hur-october", "hur-octobre", "Did you mean 'hur-october'"),
        ("format = 1", "format = 2", "format = 2 is newer"),
        ("months = 4 }", "months = 4", "line 8"),
        ('"für alle"', "none", "baseline"),
        ('"für alle"', '"a\\u0007b"', "control characters"),
        ('"für alle"', '""', "blank"),
        ("# Café", "#" + "x" * 1_000_000, "larger than the limit"),
        (TEXT, "", "no settings"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_gets_one_clear_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message) as raised:
        from_bytes(tmp_path, TEXT.replace(old, new).encode())
    assert "\n" not in str(raised.value)
    assert len(str(raised.value)) < 400


def test_too_many_policies_are_refused():
    with pytest.raises(InputError, match="limit is 30"):
        resolve({"policies": {f"p{number}": {} for number in range(31)}})


def test_a_file_s_policies_replace_the_preset_s_and_an_override_edits_them():
    assert list(resolve({"policies": {"mine": {}}}).policies) == ["none", "mine"]
    changed = resolve("hur-october", [(split_path("policies.subsidy.subsidy.per_week"), 400)])
    assert changed.policies["subsidy"].subsidy.per_week == 400
    assert changed.policies["us-policy"] == resolve("hur-october").policies["us-policy"]


def test_an_override_reaches_into_a_list_by_name_or_position():
    changes = [(split_path("parameters.ages.old.fatality"), 0.1), (split_path("parameters.ages.0.wage"), np.float64(2))]
    ages = resolve("hur-october", changes).parameters.ages
    assert (ages[2].fatality, ages[0].wage) == (0.1, 2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("a.b=2.5", ("a.b", 2.5)), ("a=labour", ("a", "labour")), ('"x=y".z=[1, 2]', ('"x=y".z', [1, 2]))],
)
def test_overrides_are_toml_or_text(text, expected):
    assert parse_override(text) == expected


@given(
    name=st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn", "Z"]), min_size=1, max_size=20),
    r0=st.floats(0, 20),
    amount=st.floats(0, 1e6),
    date=st.dates(dt.date(1900, 1, 1), dt.date(2100, 1, 1)),
)
def test_a_resolved_scenario_reads_back_the_same(name, r0, amount, date):
    policy = {"note": name, "subsidy": {"schedule": [{"date": date, "per_week": amount}]}}
    scenario = resolve({"parameters": {"r0": r0}, "policies": {f"_{name}": policy}, "search": {"per_week": amount}})
    assert resolve(parse(resolved(scenario), "text")) == scenario


leaves = st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3)
keys = st.sampled_from(["parameters", "policies", "subsidy", "ages", "r0", "sweep", "search", "country", "pathogen"])


@given(st.dictionaries(keys, st.recursive(leaves, lambda inner: st.lists(inner) | st.dictionaries(keys, inner))))
def test_nonsense_is_an_input_error_and_nothing_worse(table):
    try:
        assert "none" in resolve(table).policies
    except InputError as error:
        assert str(error)


@pytest.mark.parametrize("preset", epimacro.presets())
def test_every_setting_in_the_starting_file_can_be_uncommented(preset):
    opening, rest = starting_file(preset).split("[parameters]\n")
    blocks = [block.splitlines() for block in rest.split("# Read by")[0].split("\n\n")]
    starts = [
        next((i for i, line in enumerate(lines) if line[2:].split(" = ")[0].isidentifier() and " = " in line), None)
        for lines in blocks
    ]
    lines = [
        line[2:] for block, start in zip(blocks, starts, strict=True) if start is not None for line in block[start:]
    ]
    assert len(lines) > 10
    assert resolve(parse("\n".join([opening, "[parameters]", *lines]), "text")) == resolve(preset)


def test_a_resolved_scenario_moves_to_another_place_and_keeps_what_the_user_set():
    own = {"preset": "lifecycle", "parameters": {"vaccine_months": 9, "treatable_share": 0.5}}
    saved = parse(resolved(resolve(own | {"country": "ITA"})), "saved")
    place = {"country": "NGA", "pathogen": "sars"}
    assert resolve(saved, [([key], value) for key, value in place.items()]) == resolve(own | place)
    assert resolve(saved).notes == []
    assert "overrules the country and pathogen on ages, population" in resolve(saved | place).notes[0].text


def test_a_typed_parameter_stays_when_the_pathogen_changes():
    usual = resolve("lifecycle").parameters.r0
    assert (
        resolve({"preset": "lifecycle", "parameters": {"r0": usual}}, [(["pathogen"], "sars")]).parameters.r0 == usual
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: epimacro.run(overrides=["parameters.r0=2"]), "must be a dict"),
        (lambda: epimacro.compare(overrides={1: 2}), "must be a dict"),
        (lambda: epimacro.run(overrides={"policies.subsidi.funding": "both"}), "Did you mean 'subsidy'"),
        (lambda: epimacro.run("~nobody-at-all/s.toml"), "neither a file nor a preset"),
        (lambda: epimacro.load(None), "must be a path"),
        (lambda: epimacro.load("x" * 300), "cannot be used"),
    ],
)
def test_a_faulty_call_is_an_input_error(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_overriding_the_policies_with_none_leaves_the_baseline():
    assert list(resolve("hur-october", [(["policies"], None)]).policies) == ["none"]
