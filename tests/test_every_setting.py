"""A setting that does nothing says so."""

import pytest

from epimacro.extend.every_setting import silent_settings
from epimacro.models.registry import MODELS

PRESETS = {f"{model.name}-{name}": name for model in MODELS for name in (next(iter(model.presets)), model.name)}


@pytest.mark.parametrize("preset", PRESETS.values(), ids=PRESETS)
def test_changing_any_field_gives_another_result_or_a_note_or_a_refusal(preset):
    assert silent_settings(preset) == []
