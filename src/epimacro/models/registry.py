"""Which models there are: those built in, those registered by a call, and those that packages offer."""

import threading
from functools import cache
from typing import Any

from epimacro.errors import InputError, shorten, suggest
from epimacro.models import incomes, lifecycle, occupations, planning, sectors
from epimacro.models.protocol import Model

AnyModel = Model[Any, Any]

MODELS: tuple[AnyModel, ...] = (lifecycle.MODEL, sectors.MODEL, incomes.MODEL, occupations.MODEL, planning.MODEL)
"""The built-in models. A new one adds its name here."""

DEFAULT_PRESET = "hur-october"
FIRST_PRESET = "planning"
"""The one that the live page opens on."""
ENTRY_POINTS = "epimacro.models"

_registered: dict[str, AnyModel] = {model.name: model for model in MODELS}
_loading = threading.RLock()


def register(model: AnyModel | type[AnyModel]) -> None:
    """Make a model's presets available everywhere in this process. One of the same name is replaced.

    Args:
        model: A subclass of `Model`, or an instance of one.

    Raises:
        InputError: It is incomplete, has a preset that is not valid, or takes the name of a built-in model or of
            another model's preset.
    """
    model = Model.checked(model)
    others = [each for each in _registered.values() if each.name != model.name or each in MODELS]
    for other in others:
        if taken := {model.name, *model.presets} & {other.name, *other.presets}:
            raise InputError(f"the name {shorten(min(taken))} belongs to the {other.title}. Choose another.")
    _registered[model.name] = model


def broken_plugins() -> dict[str, str]:
    """Why each plug-in that could not be loaded failed, by its name."""
    with _loading:
        return _load_plugins()


@cache
def _load_plugins() -> dict[str, str]:
    from importlib.metadata import entry_points

    failures = {}
    for entry in sorted(entry_points(group=ENTRY_POINTS), key=lambda each: each.name):
        try:
            model = Model.checked(entry.load())
            if model.name not in _registered or _registered[model.name] in MODELS:
                register(model)
        except (Exception, SystemExit) as error:  # Somebody else's code must not stop ours.
            package = f" of the package {entry.dist.name}" if entry.dist else ""
            failures[entry.name] = f"The plug-in '{entry.name}'{package} could not be loaded ({cause_of(error)})."
    return failures


def cause_of(error: BaseException) -> str:
    """In one short line."""
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return " ".join(cause.split())[:300].removesuffix(".")


def plugins() -> list[AnyModel]:
    """Those that have been loaded so far."""
    return [model for model in _registered.values() if model not in MODELS]


def all_models() -> list[AnyModel]:
    broken_plugins()
    return list(_registered.values())


def model_of_preset() -> dict[str, AnyModel]:
    return {preset: model for model in all_models() for preset in model.presets}


def find_model(preset: object) -> AnyModel | None:
    """Plug-ins are loaded only if no model yet known has the preset."""
    if not isinstance(preset, str):
        return None
    known = next((model for model in _registered.values() if preset in model.presets), None)
    return known or model_of_preset().get(preset)


def unknown_preset_advice(name: str) -> str:
    return " ".join([suggest(name, model_of_preset()), *broken_plugins().values()])


def model_for(preset: object) -> AnyModel:
    if model := find_model(preset):
        return model
    message = f"preset = {shorten(preset)} is not a preset. {unknown_preset_advice(str(preset))}"
    raise InputError(message, field=["preset"])
