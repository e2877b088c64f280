"""Local processes, batches and tasks."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

from epimacro.errors import SolveError
from epimacro.studies.many.forks import can_fork
from epimacro.studies.many.pace import Pace
from epimacro.studies.many.solver import Resources, solver_with
from epimacro.studies.many.tasks import Task

SCRIPT = """
import os, signal, sys
import epimacro, toy
from epimacro.studies.many import local

print("started")
local._WORTH_PROCESSES_SECONDS, PARENT = 0, os.getpid()

class Mine(toy.Toy):
    def calibrate(self, parameters):
        if os.getpid() != PARENT:
            os.write(2, b"forked ")
            if parameters.unused > 0.9:
                os.kill(os.getpid(), signal.SIGKILL)
        return super().calibrate(parameters)

def local_model():
    class Unsendable(Mine):
        pass
    return Unsendable

draws = {"samples": 64, "parameters.cost": {"uniform": [0, 3]}, "parameters.unused": {"uniform": [0, 1]}}
scenario = {"preset": "toy", "policies": {"rule": {"level": 80}}, "sweep": draws}
for model in (Mine, local_model()):
    epimacro.extend.register(model)
    print(epimacro.sweep(scenario, workers=2).series.identical(epimacro.sweep(scenario, workers=1).series))
try:
    os.wait()
except ChildProcessError:
    print("none left")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_a_script_with_no_main_guard_runs_once_and_survives_a_killed_process(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    paths = os.pathsep.join([str(ROOT / "tests"), *sys.path])
    settings = os.environ | {"PYTHONPATH": paths, "OMP_NUM_THREADS": "1"}
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=settings, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["started", "True", "True", "none left"], done.stderr
    assert set(done.stderr.split()) == {"forked"}


def test_nothing_forks_beside_another_thread():
    with ThreadPoolExecutor(1) as other:
        assert not other.submit(can_fork).result()
        assert threading.active_count() > 1
        assert not can_fork()


@given(st.lists(st.integers(1, 40), min_size=1, max_size=30), st.integers(1, 50), st.floats(1e-4, 1), st.booleans())
def test_batches_hold_every_job_once_and_in_order(sizes, workers, seconds, is_calibrated):
    pace = Pace(SimpleNamespace(size=lambda: workers, seconds_a_task=0.004, expect=lambda _: None))
    pace.record(1, seconds)
    groups = [[f"{group} {job}" for job in range(size)] for group, size in enumerate(sizes)]
    batches = pace.batches(groups, sum(sizes), is_calibrated)
    assert [key for batch in batches for key in batch] == [key for group in groups for key in group]


@pytest.mark.parametrize(("workers", "seconds", "first"), [(2, 0.01, 30), (2, 1, 1), (100, 0.01, 80)])
def test_batches_suit_the_model_and_the_cluster_and_end_small(workers, seconds, first):
    pace = Pace(SimpleNamespace(size=lambda: workers, seconds_a_task=0.004, expect=lambda _: None))
    pace.record(1, seconds)
    sizes = list(map(len, pace.batches([list(map(str, range(20_000)))], 20_000, True)))
    assert (sizes[0], sizes[-1]) == (pytest.approx(first, abs=1 * (first > 1)), 1)


def halved(number):
    if number % 2:
        raise SolveError("it is odd.")
    return {"half": number // 2}


def test_tasks_are_kept_and_one_failure_stops_no_other(tmp_path):
    for resumed in (0, 3):
        with solver_with(Resources(2, resume_folder=tmp_path)) as solver:
            keys = solver.perform(Task(halved, (number,), "sectors") for number in (4, 3, 8, 4))
            assert [solver.store[key].get("half") for key in keys] == [2, None, 4, 2]
            assert (solver.store[keys[1]]["error"], solver.resumed) == ("it is odd.", resumed)


def test_a_short_round_on_many_workers_is_not_handed_out_a_job_at_a_time():
    pace = Pace(SimpleNamespace(size=lambda: 1000, seconds_a_task=0.004, expect=lambda _: None))
    pace.record(10, 0.1)
    sizes = [len(each) for each in pace.batches([list(map(str, range(1000)))], 1000, is_calibrated=True)]
    assert sum(sizes) == 1000
    assert len(sizes) * 0.004 + max(sizes) * 0.01 < 0.7  # One at a time would take 4 s.
