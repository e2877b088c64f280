"""The command line, and the files that it leaves."""

import subprocess
import sys

import pandas as pd
import pytest
import xarray as xr
from support import command

import epimacro
from epimacro.models.lifecycle import MODEL
from epimacro.models.published import number

FILES = {"report.html", "results.nc", "summary.csv", "series.csv", "scenario.toml"}
QUICK = ["--set", "parameters.wealth_points=24", "--set", "parameters.wage_states=2"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_bare_run_prints_a_table_and_writes_the_folder(capfd, tmp_path, october):
    finished = command(capfd, "run")
    assert finished.status == 0
    assert "Solving policy us-policy" in finished.err
    assert "-19.45" in finished.out
    assert "Not the actual $600 programme" in finished.out
    folder = tmp_path / "epimacro-results"
    assert contents(folder).keys() == FILES
    pd.testing.assert_frame_equal(pd.read_csv(folder / "summary.csv", index_col=0), october.summary())
    series = pd.read_csv(folder / "series.csv").query("policy == 'none' and variable == 'infected_pct'")
    assert series["value"].max() == pytest.approx(october.summary()["peak_infected_pct"]["none"])


def test_json_is_one_document_and_writes_nothing(capfd, tmp_path):
    assert command(capfd, "run", "hur-august", "--json", *QUICK).json["preset"] == "hur-august"
    assert contents(tmp_path) == {}


def test_list_has_presets_countries_and_pathogens(capfd):
    assert all(word in command(capfd, "list").out for word in ("hur-october", "$600", "DEU Germany", "influenza-1918"))
    assert command(capfd, "list", "--json").json["countries"]["TWN"]["missing"] == ["hospital beds"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["run", "missing.toml"], 2, "neither a file nor a preset"),
        (["run", "."], 2, "is a folder"),
        (["run", "--set", "r0"], 2, "must look like"),
        (["run", "--set", "parameters.r0=nan"], 2, "parameters.r0"),
        (["run", "--set", "parameters.r0.x=1"], 2, "not a table"),
        (["run", "--set", "parameters.max_iterations=1"], 3, "did not converge"),
        (["init", "hur"], 2, "not a preset"),
        (["report", "nowhere"], 2, "no results at nowhere"),
        (["replicate", "hurr"], 2, "Did you mean 'hur'"),
        (["optimize", "--workers", "0"], 2, "workers = 0"),
        (["optimize", "--set", "search.weights.olds=2"], 2, "Did you mean 'old'"),
        (["sweep", "hur-october"], 2, "nothing to sweep"),
    ],
)
def test_a_failure_is_one_line_and_leaves_nothing(capfd, tmp_path, arguments, status, message):
    finished = command(capfd, *arguments)
    assert (finished.status, finished.out) == (status, "")
    assert message in finished.err.splitlines()[-1]
    assert contents(tmp_path) == {}


def test_replicate_fails_when_a_figure_drifts(capfd, monkeypatch):
    known = number("Topic", "Known", 1, 2, 0.1, reason="A misprint.")
    monkeypatch.setattr(MODEL, "figures", lambda lab: [known, number("Topic", "Good", 1, 1.05, 0.1)])
    finished = command(capfd, "replicate", "hur")
    assert finished.status == 0
    assert all(word in finished.out for word in ("differs (1)", "matches", "A misprint."))
    monkeypatch.setattr(MODEL, "figures", lambda lab: [number("Topic", "Bad", 1, 2, 0.1)])
    assert command(capfd, "replicate", "hur", "--out", "out").status == 1
    assert epimacro.load("out").drifted == 1


def test_a_rerun_replaces_its_own_files_and_keeps_everyone_else_s(capfd, tmp_path):
    folder = tmp_path / "out"
    command(capfd, "run", "--out", folder, *QUICK)
    (folder / "notes.txt").write_text("mine")
    (folder / "summary.csv").write_text("edited")
    finished = command(capfd, "run", "hur-august", "--out", folder, *QUICK)
    assert contents(folder).keys() == FILES | {"notes.txt", "summary-kept-1.csv"}
    assert (folder / "summary-kept-1.csv").read_text() == "edited"
    assert "summary-kept-1.csv" in finished.err
    assert epimacro.load(folder).scenario["preset"] == "hur-august"


def test_the_scenario_being_run_is_never_overwritten(capfd, tmp_path):
    (tmp_path / "scenario.toml").write_text("preset = 'hur-august'  # mine")
    assert command(capfd, "run", "scenario.toml", "--out", ".", *QUICK).status == 0
    assert (tmp_path / "scenario.toml").read_text().endswith("# mine")
    assert "wealth_points = 24" in (tmp_path / "scenario-resolved.toml").read_text()


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failure_while_writing_leaves_earlier_results_whole(capfd, tmp_path, monkeypatch, october, failure):
    before, write = contents(october.save(tmp_path / "out")), type(tmp_path).write_bytes

    def fail_on_the_third(path, content):
        if path.name == "2":
            raise failure
        write(path, content)

    monkeypatch.setattr(type(tmp_path), "write_bytes", fail_on_the_third)
    assert command(capfd, "run", "hur-august", "--out", "out", *QUICK).status in (2, 130)
    assert contents(tmp_path / "out") == before


def test_an_output_folder_that_is_a_file_is_refused_before_solving(capfd, tmp_path):
    (tmp_path / "file").write_text("mine")
    finished = command(capfd, "run", "--out", "file/inside")
    assert (finished.status, finished.err.count("\n")) == (2, 1)


def test_damaged_or_newer_results_are_refused(tmp_path, october):
    path = october.save(tmp_path) / "results.nc"
    newer = xr.load_dataset(path).assign_attrs(epimacro_format=99)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(epimacro.InputError, match="damaged"):
        epimacro.load(tmp_path)
    newer.to_netcdf(path)
    with pytest.raises(epimacro.InputError, match="format 99"):
        epimacro.load(tmp_path)


def test_results_with_a_changed_number_or_a_missing_part_are_refused(tmp_path, october):
    path = october.save(tmp_path) / "results.nc"
    whole, dataset = path.read_bytes(), xr.load_dataset(path)
    number = october.series["infected_pct"].values[0, 5].tobytes()
    for damaged in (
        whole.replace(number, bytes(8)),
        whole.replace(b'"deaths_pct": 1.7', b'"deaths_pct": 2.7'),
        dataset.drop_vars("infected_pct").to_netcdf(engine="h5netcdf"),
        dataset.isel(policy=[0]).drop_encoding().to_netcdf(engine="h5netcdf"),
        dataset.assign_attrs(epimacro_format="x").to_netcdf(engine="h5netcdf"),
    ):
        path.write_bytes(damaged)
        with pytest.raises(epimacro.InputError, match="damaged"):
            epimacro.load(tmp_path)


def test_two_sets_of_results_never_mix_in_silence(capfd, october):
    october.save("first")
    command(capfd, "run", "hur-august", "--out", "second", *QUICK)
    assert "holds other results" in command(capfd, "report", "first", "--out", "second").err
    assert command(capfd, "report", "second", "--format", "latex", "--out", "second").status == 0
    assert "not updated: tables/" in command(capfd, "run", "--out", "second", *QUICK).err


@pytest.mark.parametrize("arguments", [["--help"], ["init"], ["run", "--set", "parameters.r0=-1"]])
def test_help_and_bad_input_import_nothing_slow(arguments):
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "epimacro", *arguments], capture_output=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.decode().splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "pandas", "xarray", "scipy"}


@pytest.mark.parametrize(("arguments", "unneeded"), [(["--json"], "pandas"), (["--out", "out"], "distributed")])
def test_a_run_does_not_wait_for_libraries_that_it_can_do_without(arguments, unneeded):
    program = [sys.executable, "-X", "importtime", "-m", "epimacro", "run", "sectors", *arguments]
    done = subprocess.run(program, capture_output=True, text=True, check=True)
    assert not [line for line in done.stderr.splitlines() if line.split("|")[-1].strip().startswith(unneeded)]
