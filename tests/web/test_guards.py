"""What the server refuses. Every request goes to the tests' own server, whatever its headers say."""

import asyncio
import threading

import httpx
import pytest
from web.driving import PATIENCE_SECONDS

from epimacro import progress
from epimacro.scenario.reading import MOST_BYTES
from epimacro.web.app import create_app
from epimacro.web.work import Queue

SCENARIO = {"preset": "sectors"}
JSON = {"Content-Type": "application/json"}


def in_process(app, method, path, **options):
    """A request to an app of the test's own, with no socket."""
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost")
    return asyncio.run(client.request(method, path, **options))


def refusal(response):
    assert response.json()["error"].keys() == {"kind", "message", "field"}
    return response.status_code


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:9000", "127.0.0.1:1", "[::1]:8765", "desk.example:80"])
def test_it_answers_to_loopback_and_to_the_names_it_was_given(client, host):
    assert client.get("", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize("host", ["other.example", "localhost.other.example", "localhost@other.example", "192.0.2.1"])
@pytest.mark.parametrize("path", ["", "page/choices"])
def test_it_refuses_any_other_host(client, host, path):
    assert refusal(client.get(path, headers={"Host": host})) == 403


def test_a_shared_server_answers_to_addresses_but_not_to_unknown_names():
    app = create_app(shared=True)
    assert in_process(app, "GET", "/", headers={"Host": "192.0.2.1:8765"}).status_code == 200
    assert refusal(in_process(app, "GET", "/", headers={"Host": "other.example"})) == 403


@pytest.mark.parametrize("origin", ["http://other.example", "null", "http://127.0.0.1:1", ""])
def test_it_refuses_other_origins(client, origin):
    response = client.post("api/run", json=SCENARIO, headers={"Origin": origin})
    assert refusal(response) == 403
    assert "access-control-allow-origin" not in response.headers


def test_it_accepts_its_own_origin(client, address):
    response = client.post("api/run", json=SCENARIO, headers={"Origin": address.rstrip("/")})
    assert response.status_code == 200
    assert "frame-ancestors 'none'" in response.headers["content-security-policy"]


def test_it_refuses_what_a_plain_form_could_post(client):
    assert refusal(client.post("api/run", content=b"{}", headers={"Content-Type": "text/plain"})) == 415


@pytest.mark.parametrize("chunked", [False, True])
def test_a_request_s_size_is_limited(client, chunked):
    def padded(size):
        body = b'{"preset": "sectors"}'.ljust(size)
        return client.post("api/run", content=iter([body]) if chunked else body, headers=JSON)

    assert padded(MOST_BYTES).status_code == 200
    assert refusal(padded(MOST_BYTES + 1)) == 413


@pytest.mark.parametrize(("number", "room", "path"), [(0, 16, "page/form"), (1, 8, "api/run"), (2, 2, "api/optimize")])
def test_queued_work_is_limited(number, room, path):
    app, release = create_app(), threading.Event()
    try:
        tasks = [app.state.queues[number].submit(release.wait) for _ in range(room)]
        assert refusal(in_process(app, "POST", path, json={"preset": "unknown"})) == 429
        assert in_process(app, "GET", "page/choices").status_code == 200
    finally:
        release.set()
    assert all(task.future.result(PATIENCE_SECONDS) for task in tasks)
    assert "unknown" in in_process(app, "POST", path, json={"preset": "unknown"}).text


def test_withdrawn_work_stops_at_its_next_report_or_never_starts():
    queue, started, release, done = Queue(1, 1), threading.Event(), threading.Event(), []

    def work():
        started.set()
        release.wait()
        progress.count(1, 2)
        done.append("running")

    running, waiting = queue.submit(work), queue.submit(lambda: done.append("waiting"))
    started.wait(PATIENCE_SECONDS)
    queue.withdraw(waiting)
    queue.withdraw(running)
    release.set()
    running.future.result(PATIENCE_SECONDS)
    assert (done, len(queue)) == ([], 0)


def test_nothing_in_a_request_is_taken_for_a_path(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = tmp_path / "private.toml"
    file.write_text('preset = "sectors"\n')
    for name in (str(file), file.name):
        for body in (name, {"preset": name}, {"country": name}, {"pathogen": name}, SCENARIO | {"out": name}):
            assert refusal(client.post("api/run", json=body)) == 400
    for path in ("static/private.toml", "static/..%2Fapp.py", "static/%2E%2E", f"static/{file}", "docs"):
        assert refusal(client.get(path)) == 404
    assert refusal(client.post("page/run/private.toml", json=SCENARIO)) == 404
    named_as_a_path = SCENARIO | {"policies": {"../written": {}}}
    assert client.post("page/run/tables.xlsx", json=named_as_a_path).status_code == 200
    assert list(tmp_path.iterdir()) == [file]
