"""Any long piece of work that can be done alone, such as one country's fit."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from epimacro.models.registry import AnyModel, model_for
from epimacro.studies.many.jobs import Answer, check_version, failure
from epimacro.studies.many.versions import code_fingerprint, script_fingerprint


@dataclass(frozen=True)
class Task:
    """`function(*arguments)`. It is defined at the top of a module and returns a table that JSON can hold.

    The arguments' `repr` must say all about them. `preset` names the model that it solves.
    """

    function: Callable[..., Mapping[str, object]]
    arguments: tuple[object, ...]
    preset: str

    @property
    def key(self) -> str:
        model, name = model_for(self.preset), f"{self.function.__module__}.{self.function.__qualname__}"
        parts = code_fingerprint(model), script_fingerprint(model), name, self.arguments
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def perform(model: AnyModel, task: Task, fingerprint: str) -> list[Answer]:
    check_version(model, fingerprint)
    try:
        return [dict(task.function(*task.arguments))]
    except Exception as error:  # One task must not stop the rest.
        return [failure(error)]
