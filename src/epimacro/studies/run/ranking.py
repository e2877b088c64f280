"""The ranking under other assumptions, for the brief of results that were saved without it."""

import hashlib
import json
from dataclasses import replace
from typing import cast

from epimacro.cache import cache_folder, keep, recall
from epimacro.models.registry import model_for
from epimacro.results.documents import RunSummary, Sensitivity
from epimacro.results.record import Record
from epimacro.scenario.writing import resolved
from epimacro.studies.briefing.hinges import uncertain_in
from epimacro.studies.briefing.options import Options
from epimacro.studies.many.versions import code_fingerprint, script_fingerprint
from epimacro.studies.run.sensitivity import with_sensitivity

_MOST_POLICIES = 6
"""With the baseline. It bounds the wait, however many the scenario has."""


def ranking_of(options: Options) -> Sensitivity | None:
    """It is kept in the cache, so that a brief can be written again at once."""
    if not options.choices or not uncertain_in(options):
        return None
    leading = [each for each in options.by_importance if not each.is_variant][:_MOST_POLICIES]
    scenario = replace(options.scenario, policies={each.name: each.policy for each in leading}, variants={}, title=None)
    model = model_for(scenario.preset)
    key = hashlib.sha256((code_fingerprint(model) + script_fingerprint(model) + resolved(scenario)).encode())
    path = cache_folder() / "rankings" / key.hexdigest()
    if kept := recall(path):
        return json.loads(kept)
    summary = cast(RunSummary, {"policies": {each.name: each.entry for each in leading}, "notes": []})
    found = cast("Sensitivity | None", with_sensitivity(Record("run", summary), scenario).summary.get("sensitivity"))
    keep(path, json.dumps(found).encode())
    return found
