"""Resuming after a kill, and a real Dask cluster on loopback."""

import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import command

import epimacro
from epimacro.scenario.resolve import resolve
from epimacro.studies.many import jobs, pools
from epimacro.studies.many.solver import Resources, solver_with

POINTS = 300
SCENARIO = f"""
[parameters]
wealth_points = 32
wage_states = 3
[policies.pay]
subsidy = {{ per_week = 300, months = 12 }}
[sweep]
policies.pay.subsidy.per_week = {{ low = 50, high = 500, points = {POINTS} }}
"""


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    path = tmp_path_factory.mktemp("many") / "sweep.toml"
    path.write_text(SCENARIO)
    return path


@pytest.fixture(scope="module")
def uninterrupted(scenario):
    return epimacro.sweep(scenario)


def heed_ctrl_c():
    """A shell tells its background jobs, and so their children, to ignore it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def interrupt(scenario, folder, stop):
    arguments = [sys.executable, "-m", "epimacro", "sweep", scenario, "--out", folder, "--workers", "1"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c) as process:
        next(line for line in process.stderr if f"of {POINTS + 1}" in line)
        process.send_signal(stop)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode != 0


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_the_same_command_resumes(scenario, uninterrupted, tmp_path, capfd, stop):
    interrupt(scenario, tmp_path, stop)
    assert 0 < command(capfd, "sweep", scenario, "--out", tmp_path, "--json").json["resumed"] < POINTS
    assert epimacro.load(tmp_path).summary().equals(uninterrupted.summary())
    assert not list(tmp_path.glob("unfinished*"))


def test_another_scenario_reuses_nothing(scenario, tmp_path):
    few = {"sweep.policies.pay.subsidy.per_week.points": 3}
    epimacro.sweep(scenario, overrides=few, resume_in=tmp_path)
    assert epimacro.sweep(scenario, overrides=few, resume_in=tmp_path).to_dict()["resumed"] == 4
    assert (
        epimacro.sweep(scenario, overrides=few | {"parameters.r0": 2.3}, resume_in=tmp_path).to_dict()["resumed"] == 0
    )


FEW = {"sweep.policies.pay.subsidy.per_week.points": 3}


def failing(monkeypatch, error, times):
    """The point that pays $50 fails this many times. Returns the attempts at it."""
    attempts, evaluate = [], jobs.evaluate

    def unreliable(economy, policy, **options):
        if policy.subsidy and policy.subsidy.per_week == 50:
            attempts.append(policy)
            if len(attempts) <= times:
                raise error
        return evaluate(economy, policy, **options)

    monkeypatch.setattr(jobs, "evaluate", unreliable)
    return attempts


@pytest.mark.parametrize(
    ("error", "times", "errors", "tries"),
    [
        (EOFError("Ran out of input"), 1, [0, 0], 2),
        (MemoryError(), 2, [1, 0], 3),
        (epimacro.SolveError("no solution"), 1, [1, 1], 1),
    ],
)
def test_only_a_refusal_or_a_failed_solve_is_kept_as_an_answer(
    scenario, tmp_path, monkeypatch, error, times, errors, tries
):
    attempts = failing(monkeypatch, error, times)
    twice = [epimacro.sweep(scenario, overrides=FEW, resume_in=tmp_path) for _ in range(2)]
    assert [int((each.series["error"] != "").sum()) for each in twice] == errors
    assert len(attempts) == tries


def test_a_stored_failure_keeps_its_field(scenario, monkeypatch):
    failing(monkeypatch, epimacro.SolveError("no solution", field=("subsidy", "per_week")), 1)
    resolved = resolve(scenario, [(("policies", "pay", "subsidy", "per_week"), 50)])
    with solver_with(Resources()) as solver:
        (key,) = solver.solve([jobs.Job(resolved.preset, resolved.parameters, resolved.policies["pay"])])
        assert solver.store[key] == {"error": "no solution", "field": ["subsidy", "per_week"]}


def test_damaged_finished_points_are_solved_again(scenario, tmp_path):
    (tmp_path / "unfinished.epimacro.sqlite").write_bytes(b"not a database" * 100)
    assert [epimacro.sweep(scenario, overrides=FEW, resume_in=tmp_path).to_dict()["resumed"] for _ in range(2)] == [
        0,
        4,
    ]


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


@pytest.fixture
def cluster(tmp_path):
    pytest.importorskip("distributed")
    port = free_port()
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, "--nthreads", "1", "--no-nanny", *loopback]
    commands = [[*dask, "scheduler", "--port", str(port), *loopback], worker, worker]
    processes = [subprocess.Popen(each, cwd=tmp_path, stderr=subprocess.DEVNULL) for each in commands]
    yield address, *processes
    for process in processes:
        process.kill()
        process.wait()


def test_a_cluster_gives_the_same_results_without_a_worker_and_one_error_without_its_scheduler(
    scenario, uninterrupted, cluster, capfd
):
    from distributed import Client

    address, scheduler, *workers = cluster

    def batches_done(dask_worker):
        return dask_worker.state.executed_count

    with Client(address, timeout=120, set_as_default=False) as client, ThreadPoolExecutor(1) as background:
        client.wait_for_workers(2, timeout=120)
        running = background.submit(epimacro.sweep, scenario, scheduler=client)
        while min(client.run(batches_done).values()) < 3 and not running.done():
            time.sleep(0.02)
        workers[0].kill()
        assert not running.done()
        assert running.result(timeout=300).series.identical(uninterrupted.series)
        assert len(client.nthreads()) == 1

    search = ["--set", "search={ per_week = [200, 230], months = 12, max_hours = 0, lockdown = 'never' }", "--json"]
    search += ["--robust", "--set", "sweep={ parameters.r0 = [2, 2.4] }"]
    remote, local = (
        command(capfd, "optimize", scenario, *search, *where).json for where in (["--scheduler", address], [])
    )
    assert remote["best"]["output"]["policy"] == local["best"]["output"]["policy"]
    assert remote["robust"] == local["robust"]

    arguments = [sys.executable, "-m", "epimacro", "sweep", scenario, "--json", "--scheduler", address]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if f"of {POINTS + 1}" in line)
        scheduler.kill()
        (message,) = (line for line in process.stderr if f"of {POINTS + 1}" not in line)
    assert process.returncode == 3
    assert message.startswith("Error: the cluster lost work")


def test_a_scheduler_that_does_not_answer(scenario, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(pools, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # Held, so that nothing else has the port, but not listening.
        with pytest.raises(epimacro.InputError, match="does not answer"):
            epimacro.sweep(scenario, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
