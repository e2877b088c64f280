"""`epimacro.presets`."""

import warnings
from typing import Any, TypedDict

from epimacro.models.registry import MODELS, broken_plugins, cause_of, model_of_preset
from epimacro.scenario.resolve import resolve


class PresetEntry(TypedDict):
    model: str
    title: str
    policies: dict[str, str]


def presets() -> dict[str, dict[str, Any]]:
    """Each preset's model, title and policies, by name. A plug-in's that is broken is left out, with a warning."""
    found, problems = listed_presets()
    for problem in problems:
        warnings.warn(problem, stacklevel=2)
    return {name: dict(entry) for name, entry in found.items()}


def listed_presets() -> tuple[dict[str, PresetEntry], list[str]]:
    """Those that work, and a sentence on each plug-in or preset that does not."""
    found: dict[str, PresetEntry] = {}
    problems = list(broken_plugins().values())
    for name, model in model_of_preset().items():
        try:
            policies = {key: f"{each.describe()} {each.note}".strip() for key, each in resolve(name).policies.items()}
        except Exception as error:  # Somebody else's code must not stop ours.
            if model in MODELS:
                raise
            problems.append(f"The preset '{name}' of the plug-in '{model.name}' is broken ({cause_of(error)}).")
        else:
            found[name] = {"model": model.name, "title": model.presets[name].title, "policies": policies}
    return found, problems
