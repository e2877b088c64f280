"""The mistakes that the author of a model makes get a short error that names them, and stop nothing else."""

import datetime as dt
import json
from dataclasses import replace

import numpy as np
import pytest
from support import command

import epimacro
from epimacro import extend
from epimacro.models import registry

WEEKS = 60
START = dt.date(2030, 1, 7)


class Parameters(extend.Settings):
    r0: extend.Number = 2
    initial_infected_share: extend.Number = 1e-3
    start_date: extend.Date = START


class MasksStep(extend.Step):
    cut: extend.Number


class Masks(extend.Instrument):
    levels = ("cut",)
    cut: extend.Number | None = None
    schedule: extend.Schedule[MasksStep] | None = None


class Policy(extend.BasePolicy):
    masks: Masks | None = None


class Economy:
    """Weekly, and written loosely: lists, dates from the standard library and numpy's own scalars."""

    overview = extend.Overview(np.float32(1e6), np.int64(364), {"all": np.float32(1e6)}, notes="One note.")

    def __init__(self, parameters, change):
        self.p, self.change = parameters, change

    def evaluate(self, policy):
        p, days = self.p, 7 * np.arange(WEEKS)
        cuts = policy.masks.path(p.start_date, days) if policy.masks else np.zeros(WEEKS)
        left, infected, dead = 1.0, [p.initial_infected_share], [0.0]
        for cut in cuts[:-1]:
            dead.append(dead[-1] + infected[-1])
            infected.append(-left * np.expm1(-p.r0 * (1 - cut) * infected[-1]))
            left -= infected[-1]
        paths = {"infected_pct": 100 * np.array(infected), "cumulative_deaths_pct": dead, "output_index": 100 - cuts}
        measures = extend.Measures(np.float32(1e4 * dead[-1]), np.array(dead[-1]), output_index=np.float32(99))
        parts = {
            "measures": measures,
            "groups": {"all": measures},
            "details": {"weeks": np.int64(WEEKS)},
            "variables": {name: extend.Variable(name, "%", "date", path) for name, path in paths.items()},
            "coordinates": {"date": [p.start_date + dt.timedelta(int(day)) for day in days]},
        }
        self.change(parts)
        return extend.Outcome(**parts)


@pytest.fixture
def register(monkeypatch):
    monkeypatch.setattr(registry, "_registered", dict(registry._registered))

    def register(change=lambda parts: None, **members):
        usual = {"name": "weekly", "title": "weekly model", "parameters": Parameters, "policy": Policy}
        usual |= {"__module__": __name__, "calibrate": lambda self, parameters: Economy(parameters, change)}
        extend.register(type("Weekly", (extend.Model,), usual | members))

    return register


def test_lists_and_numpy_scalars_are_saved_like_any_others(register, tmp_path):
    register()
    results = epimacro.run("weekly", overrides={"country": "Peru"})
    assert epimacro.load(results.save(tmp_path)).to_dict() == json.loads(json.dumps(results.to_dict()))
    assert "One note." in results.to_dict()["notes"]


def variable(name, **changes):
    return lambda parts: parts["variables"].update({name: replace(parts["variables"][name], **changes)})


def measures(**changes):
    return lambda parts: parts.update(measures=replace(parts["measures"], **changes))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda parts: parts["variables"].pop("output_index"), "needs the variable output_index"),
        (lambda parts: parts["variables"].update(beds=np.zeros(WEEKS)), "beds must be a Variable"),
        (variable("infected_pct", values=np.zeros(5)), r"infected_pct has shape \(5,\)"),
        (variable("infected_pct", values=np.zeros((WEEKS, 2))), r"infected_pct has shape \(60, 2\)"),
        (variable("output_index", values=[1, np.nan] * 30), "output_index is not finite on 2030-01-14"),
        (measures(deaths=np.nan), "measures.deaths = nan"),
        (measures(deaths=np.ones(2)), "deaths = .* must be one number"),
        (measures(support_pct=50), "needs gain_pct"),
        (lambda parts: parts.update(details={"peak": np.inf}), "details.peak = inf"),
        (lambda parts: parts.update(coordinates={"date": np.arange(WEEKS)}), "must hold dates"),
        (lambda parts: parts.update(coordinates={}), "must hold dates"),
    ],
)
def test_a_malformed_outcome_is_named(register, change, message):
    register(change)
    with pytest.raises(epimacro.SolveError, match=message):
        epimacro.run("weekly")


@pytest.mark.parametrize(
    ("preset", "message"),
    [
        (extend.Preset("Mine.", {"r0": "high"}), r"Weekly.presets\['weekly'\]: parameters.r0 = 'high'"),
        (extend.Preset("Mine.", policies={"a": {"mask": {}}}), "Did you mean 'masks'"),
        ({"title": "Mine."}, "must be an epimacro.extend.Preset"),
    ],
)
def test_a_preset_that_is_not_valid_is_refused_at_once(register, preset, message):
    with pytest.raises(epimacro.InputError, match=message):
        register(presets={"weekly": preset})
    assert "weekly" not in epimacro.presets()


def test_a_preset_that_fails_to_resolve_is_named_and_the_rest_are_listed(register, capfd):
    register(presets={"weekly": extend.Preset("Mine.", country="Peru")}, localise=lambda *_: 1 / 0)
    listed = command(capfd, "list", "--json")
    assert "hur-october" in listed.json["presets"] and "weekly" not in listed.json["presets"]
    assert "'weekly' is broken (ZeroDivisionError" in listed.err
    with pytest.warns(UserWarning, match="'weekly' is broken"):
        assert "hur-october" in epimacro.presets()


def test_an_exception_gives_its_line_on_the_command_line_and_its_traceback_in_python(register, capfd):
    register(lambda parts: parts["missing"])
    failed = command(capfd, "run", "weekly", "--json")
    assert failed.status == 3
    assert "the plug-in 'weekly' failed in <lambda>, at line" in failed.err and "KeyError: 'missing'" in failed.err
    with pytest.raises(KeyError):
        epimacro.run("weekly")


def test_a_fit_can_have_a_triggered_policy_in_force(register):
    register()
    masks = {"cut": 0.3, "trigger": {"signal": "infected_pct", "on": 12, "off": 1}}
    scenario = {"preset": "weekly", "policies": {"masks": {"masks": masks}}}
    truth = epimacro.run(scenario, overrides={"parameters.r0": 1.9})
    assert truth.to_dict()["policies"]["masks"]["switches"]
    deaths = (truth.series["cumulative_deaths_pct"].sel(policy="masks")[:16] * 1e4).round().to_series()
    assert epimacro.fit(scenario, deaths, estimate="r0").summary().loc["r0", "estimate"] == pytest.approx(1.9, rel=0.03)
