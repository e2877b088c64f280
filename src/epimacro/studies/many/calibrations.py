"""The economies that a worker keeps for a study that will ask for them again."""

import threading
from typing import Any

from epimacro.models.protocol import Economy
from epimacro.models.registry import AnyModel
from epimacro.settings.fields import Settings

_MOST_STUDIES, _MOST_KEPT = 2, 192

_kept: dict[str, dict[str, Economy[Any]]] = {}
_lock = threading.Lock()


def calibrated(model: AnyModel, parameters: Settings, study: str | None) -> Economy[Any]:
    """Those of the latest studies are kept. With no `study`, nothing is."""
    if not study:
        return model.calibrate(parameters)
    key = parameters.model_dump_json()
    if (economy := _kept.get(study, {}).get(key)) is None:
        economy = model.calibrate(parameters)
        with _lock:
            if study not in _kept and len(_kept) == _MOST_STUDIES:
                del _kept[next(iter(_kept))]
            if len(own := _kept.setdefault(study, {})) >= _MOST_KEPT:
                own.popitem()  # The newest: a study takes its draws in turn, so the oldest is the next to be wanted.
            own[key] = economy
    return economy


def forget_calibrations() -> None:
    with _lock:
        _kept.clear()
