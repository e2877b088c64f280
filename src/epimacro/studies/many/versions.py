"""Digests of the code that solves a model, so that answers from different code are never mixed."""

import hashlib
import sys
import uuid
from functools import cache
from pathlib import Path

import epimacro


def code_fingerprint(model: object) -> str:
    """Of what every worker must have installed: epimacro, and the package that the model comes from."""
    kind: type = type(model)
    return _installed(kind)


def script_fingerprint(model: object) -> str:
    """Of a model that is defined in a script or a notebook, and sent to the workers whole."""
    kind: type = type(model)
    return _sent(kind)


# Kept by class, so that a module that is edited and reloaded is read again.
@cache
def _installed(model: type) -> str:
    package = model.__module__.partition(".")[0]
    file = None if package in ("epimacro", "__main__") else _file_of(package)
    return _ours() + (_digest(file) if file else "")


@cache
def _sent(model: type) -> str:
    package = model.__module__.partition(".")[0]
    if not (file := _file_of(package)):
        return uuid.uuid4().hex  # With no source to read, it matches nothing but itself.
    return _digest(file) if package == "__main__" else ""


@cache
def _ours() -> str:
    return _digest(Path(epimacro.__file__))


def _file_of(module: str) -> Path | None:
    file = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    return file if file.is_file() else None


def _digest(module: Path) -> str:
    package = (path for path in module.parent.rglob("*") if path.suffix in (".py", ".csv") and path.is_file())
    digest = hashlib.sha256()
    for path in sorted(package, key=Path.as_posix) if module.name == "__init__.py" else [module]:
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
