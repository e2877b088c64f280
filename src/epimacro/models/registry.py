"""The list of models. A new model adds its line here."""

from typing import Any

from epimacro.errors import InputError, shorten, suggest
from epimacro.models import incomes, lifecycle, occupations, sectors
from epimacro.models.protocol import Model

AnyModel = Model[Any, Any]

MODELS: tuple[AnyModel, ...] = (lifecycle.MODEL, sectors.MODEL, incomes.MODEL, occupations.MODEL)

DEFAULT_PRESET = "hur-october"

MODEL_OF_PRESET = {preset: model for model in MODELS for preset in model.presets}


def model_for(preset: object) -> AnyModel:
    if not isinstance(preset, str) or preset not in MODEL_OF_PRESET:
        raise InputError(f"preset = {shorten(preset)} is not a preset. {suggest(str(preset), MODEL_OF_PRESET)}")
    return MODEL_OF_PRESET[preset]
