"""What must hold for every preset of every model."""

import pytest
from support import rendered

import epimacro
from epimacro.extend import Contract
from epimacro.models.registry import MODELS

FIRST_PRESETS = [next(iter(model.presets)) for model in MODELS]
QUICK = {
    "planning": {
        "vaccine_months": 3,
        "vaccine_rollout": {"share_per_month": 0.5, "efficacy": 0.8},
        "horizon_years": 0.75,
        "output_days": 182,
        "wealth_points": 32,
        "wage_states": 4,  # With 3, mild restrictions cost only the lowest-paid any hours.
        "tolerance": 1e-4,
    }
}

for model in MODELS:
    for preset in model.presets:
        members = {"preset": preset, "quick": QUICK.get(preset, {})}
        if preset not in (*FIRST_PRESETS, model.name):  # These take many solves, and depend little on the preset.
            members["test_every_setting_changes_a_result_or_says_that_it_does_not"] = None
            members["test_a_scenario_with_no_policies_has_a_report"] = None
        if preset != model.name:
            members["test_a_dated_lockdown_is_the_held_one"] = None
        name = f"Test_{model.name}_{preset.replace('-', '_')}"
        globals()[name] = type(name, (Contract,), members)


@pytest.mark.parametrize("preset", FIRST_PRESETS)
def test_a_browser_draws_every_chart_without_complaint(preset, tmp_path):
    results = epimacro.run(preset)
    names = [exhibit.name for exhibit in (*results._document.charts, *results._document.tables)]
    assert len(set(names)) == len(names)
    dom, console = rendered(results.save(tmp_path) / "report.html")
    assert dom.count('class="marks"') == dom.count('class="chart') > len(results.charts)
    assert console == []
