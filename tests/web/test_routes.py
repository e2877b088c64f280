"""What the routes answer."""

import json
import shlex
from dataclasses import replace

import pytest
from support import ROOT, command
from toy import Economy, registered
from web.driving import SMALL_SEARCH

import epimacro
from epimacro.models.registry import MODELS, model_of_preset
from epimacro.scenario.resolve import resolve
from epimacro.web import memory

POLICY = {"shutdown": {"share": 0.5, "months": 2}}


def timeless(document):
    if isinstance(document, dict):
        return {key: timeless(value) for key, value in document.items() if key != "seconds"}
    return [timeless(each) for each in document] if isinstance(document, list) else document


def lines(response):
    return [json.loads(line) for line in response.text.splitlines()]


def test_run_answers_with_the_document_that_the_command_prints(client, capfd):
    printed = command(capfd, "run", "sectors", "--country", "Germany", "--json").json
    answer = client.post("api/run", json={"preset": "sectors", "country": "Germany"}).json()
    assert timeless(answer) == timeless(printed)


def test_optimize_reports_progress_and_then_the_command_s_document(client):
    *progress, last = lines(client.post("api/optimize", json=SMALL_SEARCH))
    assert all(each["progress"].keys() == {"step", "done", "total"} for each in progress)
    assert timeless(last["result"]) == timeless(epimacro.optimize(SMALL_SEARCH, workers=1).to_dict())


def test_a_failed_search_ends_with_its_error(client):
    last = lines(client.post("api/optimize", json={"preset": "sectors", "search": {"share": [0, 7]}}))[-1]
    assert (last["error"]["kind"], last["error"]["field"][:2]) == ("input", ["search", "share"])


def test_a_search_s_files_are_refused_until_it_has_run(client):
    refused = client.post("page/optimize/report.html", json={"preset": "glover"})
    assert refused.status_code == 409
    assert "Run the search again" in refused.json()["error"]["message"]


@pytest.mark.parametrize(
    ("scenario", "status", "kind", "field", "words"),
    [
        ({"preset": "sektors"}, 400, "input", ["preset"], "Did you mean 'sectors'?"),
        ({"country": "Atlantis"}, 400, "input", ["country"], "Atlantis"),
        ({"parameters": {"r0": -1}}, 400, "input", ["parameters", "r0"], "-1 is not allowed. It must be a number"),
        (
            {"preset": "sectors", "policies": {"a.b 'c'": {"shutdown": {"share": 2}}}},
            400,
            "input",
            ["policies", "a.b 'c'", "shutdown", "share"],
            "from 0 to 1",
        ),
        (
            {"policies": {"dear": {"subsidy": {"per_week": 90_000, "months": 12}}}},
            422,
            "solve",
            ["policies", "dear"],
            "unaffordable",
        ),
    ],
)
def test_an_error_names_its_field(client, scenario, status, kind, field, words):
    response = client.post("api/run", json=scenario)
    error = response.json()["error"]
    assert words in error.pop("message")
    assert (response.status_code, error) == (status, {"kind": kind, "field": field})


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"{",
        b"[]",
        b"\xff\xfe\xfd",
        b'{"parameters": {"r0": NaN}}',
        b'{"parameters": {"r0": 1e999}}',
        b'{"preset": ["sectors"]}',
        b'{"preset": "sectors", "policies": {"\\ud800": {}}}',
        b'{"policies": 3, "parameters": [], "country": {}}',
        pytest.param(b"[" * 100_000, id="deep"),
        pytest.param(b'{"parameters":' * 50 + b"1" + b"}" * 50, id="nested"),
    ],
)
def test_malformed_bodies_are_bad_input(client, body):
    response = client.post("api/run", content=body, headers={"Content-Type": "application/json"})
    assert (response.status_code, response.json()["error"]["kind"]) == (400, "input")


def test_a_bug_is_logged_and_not_shown(client, monkeypatch, caplog):
    monkeypatch.setattr(memory.Memory, "run", lambda *_: 1 / 0)
    response = client.post("api/run", json={})
    assert (response.status_code, response.json()["error"]["kind"]) == (500, "bug")
    assert "ZeroDivisionError" in caplog.text
    assert "ZeroDivisionError" not in response.text


def test_a_change_of_policy_solves_only_that_policy(monkeypatch):
    remembering, solved = memory.Memory(), []
    remembering.run(resolve({"preset": "sectors", "policies": {"a": POLICY}}))
    economy = type(model_of_preset()["sectors"].calibrate(resolve("sectors").parameters))
    evaluate = economy.evaluate
    monkeypatch.setattr(economy, "evaluate", lambda self, policy: solved.append(policy) or evaluate(self, policy))
    changed = resolve({"preset": "sectors", "policies": {"a": POLICY, "b": {"shutdown": {"share": 0.2, "months": 1}}}})
    remembering.run(changed)
    assert solved == [changed.policies["b"]]


def test_a_redraw_checks_no_policy_twice_and_spare_cores_change_nothing(monkeypatch):
    checked, evaluate = [], Economy.evaluate

    def counting(self, policy):
        return replace(evaluate(self, policy), verify=lambda: checked.append(policy.level) or [])

    monkeypatch.setattr(Economy, "evaluate", counting)
    remembering, policies = memory.Memory(workers=3), {f"at-{level}": {"level": level} for level in (10, 20, 30)}
    with registered():
        for scenario in ({"preset": "toy", "policies": policies | {"moved": {"level": at}}} for at in (40, 50)):
            found = remembering.run(resolve(scenario)).to_dict()
        assert sorted(checked) == [0, 10, 20, 30, 40, 50]
        assert timeless(found) == timeless(epimacro.run(scenario).to_dict())


def test_every_policy_is_in_the_page_s_first_chart(client):
    policies = {f"at-{tenths}": {"shutdown": {"share": tenths / 10, "months": 1}} for tenths in range(1, 8)}
    view = client.post("page/run?chart=brief-infected-pct", json={"preset": "sectors", "policies": policies}).json()
    (chart,) = view["charts"].values()
    assert {row["f0"] for row in chart["datasets"]["rows"]} == {"No policy", *policies}


def numbers(fields):
    for field in fields:
        yield from [field] if field["type"] == "number" else numbers(field.get("entry", field).get("fields", []))


@pytest.mark.parametrize("preset", model_of_preset())
def test_every_preset_has_a_form_whose_new_instruments_are_valid(client, preset):
    fields = client.post("page/form", json={"preset": preset}).json()["fields"]
    declared = model_of_preset()[preset].parameters.model_fields
    assert {field["name"] for field in fields["parameters"]} == declared.keys()
    assert fields["parameters"][0]["first"]
    assert all(field["description"] for field in fields["parameters"])
    sliders = [each["slider"] for part in fields.values() for each in numbers(part) if each["slider"]]
    assert all(each["low"] + each["step"] <= each["high"] for each in sliders)
    policy = {field["name"]: field["new"] for field in fields["policy"] if field["type"] == "table"}
    assert resolve({"preset": preset, "policies": {"all": policy}}).policies["all"].describe()


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_the_command_the_python_and_the_file_are_the_same_scenario(client, model, capfd, tmp_path):
    place = {"preset": model.name, "country": "Germany", "pathogen": "influenza-1918"}
    policy = next(iter(client.post("page/form", json=place).json()["values"]["policies"].values()))
    scenario = place | {
        "parameters": {"r0": 2.1, "start_date": "2031-02-03"},
        "policies": {'it\'s "mine" = $5.': policy | {"note": "a  b; `c` \\ é"}},
    }
    view = client.post("page/run", json=scenario).json()
    expected = timeless(client.post("api/run", json=scenario).json())

    arguments = shlex.split(view["command"].replace("\\\n", ""))
    assert timeless(command(capfd, *arguments[1:], "--json").json) == expected
    exec(view["python"], names := {})
    assert timeless(names["results"].to_dict()) == expected
    (tmp_path / "scenario.toml").write_bytes(client.post("page/scenario.toml", json=scenario).content)
    assert resolve(tmp_path / "scenario.toml").parameters == resolve(scenario).parameters
    assert resolve(tmp_path / "scenario.toml").policies == resolve(scenario).policies


def test_every_route_is_documented(app):
    manual = (ROOT / "docs" / "http.md").read_text(encoding="utf-8")
    routes = [f"{method} {route.path}" for route in app.routes for method in route.methods]
    assert [route for route in routes if f"`{route}`" not in manual] == []
