"""`epimacro serve` itself."""

import re
import signal
import subprocess
import sys

import httpx
import pytest
from support import command
from web.driving import PATIENCE_SECONDS

from epimacro.web.server import listen


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_it_serves_a_file_s_scenario_on_loopback_and_stops_quietly_in_mid_search(tmp_path):
    (tmp_path / "mine.toml").write_text('preset = "sectors"\n[parameters]\nstart_date = 2031-02-03\n')
    arguments = [sys.executable, "-m", "epimacro", "serve", "mine.toml", "--port", "0", "--no-open"]
    patient = {"timeout": PATIENCE_SECONDS, "trust_env": False}
    with subprocess.Popen(arguments, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            (address,) = re.findall(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())
            start = httpx.get(f"{address}page/choices", **patient).json()["start"]
            with httpx.stream("POST", f"{address}api/optimize", json=start, **patient) as search:
                messages = search.iter_lines()
                next(line for line in messages if '"total": null' not in line)
                server.send_signal(signal.SIGINT)
                _, errors = server.communicate(timeout=PATIENCE_SECONDS)
        finally:
            server.kill()
    assert start == {"preset": "sectors", "parameters": {"start_date": "2031-02-03"}}
    assert (server.returncode, errors) == (0, "")


def test_a_port_in_use_is_bad_input(capfd):
    with listen("127.0.0.1", 0) as taken:
        port = taken.getsockname()[1]
        finished = command(capfd, "serve", "--port", port, "--no-open")
    assert finished.status == 2
    assert f"--port {port} is in use" in finished.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["sektors"], "Did you mean 'sectors'?"),
        (["--host", ""], "--host is empty"),
        (["--workers", "0"], "workers = 0"),
    ],
)
def test_bad_arguments_are_explained(capfd, arguments, words):
    finished = command(capfd, "serve", *arguments, "--port", "0", "--no-open")
    assert finished.status == 2
    assert words in finished.err


def test_other_commands_do_not_import_the_server():
    code = "import sys, epimacro.cli.commands; print(sorted({'fastapi', 'uvicorn'} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
