"""`epimacro.presets`."""

from typing import Any

from epimacro.models.registry import model_of_preset
from epimacro.scenario.resolve import resolve


def presets() -> dict[str, dict[str, Any]]:
    """Each preset's model, title and policies, by name."""
    return {
        name: {
            "model": model.name,
            "title": model.presets[name].title,
            "policies": {
                key: f"{policy.describe()} {policy.note}".strip() for key, policy in resolve(name).policies.items()
            },
        }
        for name, model in model_of_preset().items()
    }
