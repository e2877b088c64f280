"""The regressions against matrix algebra and reference values, and the tracker against a known path."""

import numpy as np
import pandas as pd
import pytest
from support import ROOT, command

import epimacro
from epimacro import InputError

STATES = pd.read_csv(ROOT / "src" / "epimacro" / "data" / "tables" / "states.csv")
CONTROLS = ["real_income_per_capita", "pct_65_plus", "pct_urban"]
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.exists(), reason="needs files that may not ship")


@pytest.fixture(scope="module")
def shipped():
    return epimacro.evidence()


@pytest.fixture
def saved(tmp_path):
    def saved(frame, name="regions.csv", **options):
        frame.to_csv(tmp_path / name, index=False, **options)
        return tmp_path / name

    return saved


def test_estimates_and_robust_errors_match_matrix_algebra(shipped):
    x = np.column_stack([np.log(100 * STATES["gini"]), np.log(STATES[CONTROLS]), np.ones(50)])
    y = np.log(1e6 * STATES["deaths_2021_06_13"] / STATES["population"]).to_numpy()
    projector = np.linalg.pinv(x)
    residuals = y - x @ projector @ y
    ours = shipped.summary().loc["full"]
    assert ours["estimate"].to_numpy() == pytest.approx(projector @ y)
    assert ours["standard_error"].to_numpy() == pytest.approx(np.sqrt(projector**2 @ residuals**2 * 50 / 45))
    precision = np.linalg.inv(np.corrcoef(np.column_stack([y, x[:, :-1]]).T))
    partial = -precision[0, 1] / np.sqrt(precision[0, 0] * precision[1, 1])
    assert shipped.to_dict()["samples"]["full"]["partial_correlation"] == pytest.approx(partial)


def test_it_says_that_physicians_are_left_out(shipped):
    assert "without physicians" in shipped.to_dict()["notes"][0]
    assert list(shipped.charts) == ["correlation-full", "correlation-first-wave", "us-deaths"]


def test_a_european_spreadsheet_gives_the_same_table(shipped, saved):
    frame = STATES.rename(columns=lambda name: f" {name.replace('_', ' ').title()} ").iloc[::-1]
    frame.loc[50] = ["United States", "US", *STATES.iloc[0, 2:]]
    found = epimacro.evidence(states=saved(frame, sep=";", decimal=",", encoding="utf-16"))
    pd.testing.assert_frame_equal(found.summary(), shipped.summary())


def test_own_regions_recover_a_known_elasticity(saved):
    random = np.random.default_rng(1)
    gini, density = random.uniform(25, 55, 200), random.lognormal(4, 1, 200)
    deaths = gini**2 * density**0.5 * random.lognormal(0, 0.01, 200)
    frame = pd.DataFrame({"Kreis": [f"K{n}" for n in range(200)], "Gini": gini, "density": density})
    file = saved(frame.assign(deaths_per_million=deaths))
    found = epimacro.evidence(states=file, controls="density")
    assert list(found.summary()["estimate"][:2]) == pytest.approx([2, 0.5], abs=0.01)
    assert found.summary()["published_estimate"].isna().all()
    assert "200 regions" in found._repr_html_()
    with pytest.raises(InputError, match=r"no column 'real_income_per_capita'.*--control"):
        epimacro.evidence(states=file)


def changed(column, value):
    frame = STATES.astype({column: object})
    frame.loc[1, column] = value
    return frame


BAD = {
    "no column 'gini'": STATES.drop(columns="gini"),
    "no column 'pct_urban'": STATES.drop(columns="pct_urban"),
    "no column 'population'": STATES.drop(columns="population"),
    "no column 'deaths'": STATES.iloc[:, :-2],
    r"row 3, column 'deaths_2020_06_30' \(Alaska\): 0 has no logarithm": changed("deaths_2020_06_30", 0),
    r"row 3, column 'gini' \(Alaska\): -0.4 has no logarithm": changed("gini", -0.4),
    r"row 3, column 'pct_urban' \(Alaska\): the value is missing": changed("pct_urban", ""),
    "row 3, column 'gini': 'high' is not a number": changed("gini", "high"),
    r"row 3, column 'gini' \(Alaska\).*out of 100": changed("gini", 43.8),
    "row 52, repeats 'Alabama'": pd.concat([STATES, STATES[:1]]),
    "has 6 regions": STATES[:6],
    "column 'pct_urban', is the same in every region": STATES.assign(pct_urban=70),
}


@pytest.mark.parametrize("message", BAD)
def test_a_bad_table_names_the_column_and_row(saved, message):
    with pytest.raises(InputError, match=message):
        epimacro.evidence(states=saved(BAD[message]))


def tracker(names, weekly=False):
    """Up 10% in February and, for the first group, down 45% in April: a fall by half."""
    days = pd.date_range("2020-01-06", "2020-08-30", freq="W-FRI" if weekly else "D")
    path = np.select([days.month == 2, days.month == 4], [0.1, -0.45], 0)
    dates = {"year": days.year, "month": days.month, "day_endofweek" if weekly else "day": days.day}
    return pd.DataFrame(dates | {name: path / (1 + index) for index, name in enumerate(names)})


SPENDING = tracker(["spend_all_q1", "spend_all_incmiddle", "spend_all_q4"])


def test_falls_and_the_model_are_drawn_saved_and_reopened(saved, tmp_path, capfd):
    employment = saved(tracker(["emp_incq1", "emp_incmiddle", "emp_incq4"], weekly=True), "employment.csv")
    arguments = ["--spending", saved(SPENDING), "--employment", employment, "--out", tmp_path / "out"]
    found = command(capfd, "evidence", *arguments, "--json").json
    for measure in ("spending", "employment"):
        bottom = found[measure]["groups"]["bottom-quartile"]
        assert (bottom["peak_to_trough_pct"], bottom["trough_pct"]) == pytest.approx((-50, -45))
        assert found[measure]["model"]["low-income"]["data"]["trough_pct"] == pytest.approx(-30)
    # The paper's point: the rich cut their spending by more, and the poor lose more work.
    spending, hours = (
        [found[measure]["model"][group]["model"]["trough_pct"] for group in ("low-income", "high-income")]
        for measure in ("spending", "employment")
    )
    assert spending[1] < spending[0] < 0
    assert hours[0] < hours[1] < 0
    reopened = epimacro.load(tmp_path / "out")
    assert reopened.to_dict() == found
    assert {"model-spending", "model-employment", "model-deaths"} <= set(reopened.charts)


BAD_TRACKER = {
    "no column 'spend_all_q4'": SPENDING.drop(columns="spend_all_q4"),
    "Give the national file": pd.concat([SPENDING, SPENDING]),
    "column 'spend_all_q1'.*fractions": SPENDING.assign(spend_all_q1=100 * SPENDING["spend_all_q1"]),
    "does not cover the first wave": SPENDING[:50],
}


@pytest.mark.parametrize("message", BAD_TRACKER)
def test_a_bad_tracker_file_is_refused(saved, message):
    with pytest.raises(InputError, match=message):
        epimacro.evidence(spending=saved(BAD_TRACKER[message]))


@needs_data
def test_table_2_matches_reference_values():
    table = epimacro.evidence(states=DATA / "states" / "state_covariates.csv").summary().round(2)
    assert list(table.loc["full", "estimate"]) == [7.25, 1.72, 1.10, 0.51, -1.24, -43.16]
    assert list(table.loc["full", "standard_error"]) == [1.32, 0.78, 0.49, 0.35, 0.40, 11.04]
    assert list(table.loc["first-wave", "estimate"]) == [13.83, 2.43, 0.40, 0.94, 1.12, -80.37]


@needs_data
@pytest.mark.parametrize(
    ("year", "falls"), [("2021", [-26.7, -35.1, -36.6, -12.7]), ("2026", [-28.6, -37, -39, -15.7])]
)
def test_both_tracker_layouts_match_reference_values(year, falls):
    folder = DATA / "tracker" / year
    found = epimacro.evidence(spending=next(folder.glob("Aff*Daily*")), employment=next(folder.glob("Emp*"))).to_dict()
    groups = [found[measure]["groups"] for measure in ("spending", "employment")]
    ours = [each[group]["peak_to_trough_pct"] for each in groups for group in ("bottom-quartile", "top-quartile")]
    assert ours == pytest.approx(falls, abs=0.05)
