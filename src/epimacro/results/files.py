"""Writing files: all of them whole, or none."""

import errno
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from epimacro.errors import InputError


def check_writable(folder: Path) -> None:
    """Refuse a folder that cannot be written, before any time is spent on solving."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}. Choose another folder.") from None
    if not existing.is_dir():
        raise InputError(f"cannot write to {folder}: {existing} is a file, not a folder. Choose another folder.")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"cannot write to {folder}: permission denied. Choose another folder.")


def write_files(folder: Path, files: Mapping[str, bytes], renames: Mapping[Path, Path] | None = None) -> None:
    """Write every file aside first, and move them into place only when all are whole. `renames` are made first."""
    check_writable(folder)
    try:
        for name in files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            if (folder / name).is_dir():
                raise InputError(f"cannot write {folder / name}: a folder has that name. Choose another folder.")
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder, ignore_cleanup_errors=True) as staging:
            staged = {Path(staging, str(index)): folder / name for index, name in enumerate(files)}
            for path, content in zip(staged, files.values(), strict=True):
                path.write_bytes(content)
            with _uninterrupted():
                _move_all({**(renames or {}), **staged}, Path(staging))
    except OSError as error:
        raise InputError(
            f"cannot write to {folder}: {error.strerror}. Free some space, or choose another folder."
        ) from None


def in_use(path: Path, error: OSError) -> InputError:
    return InputError(
        f"cannot replace {path}: {error.strerror}. Nothing in its folder has changed. Close it if another program, "
        "such as Excel, has it open. Otherwise choose another folder."
    )


def _move_all(moves: Mapping[Path, Path], staging: Path) -> None:
    """If one move fails, those before it are undone."""
    undo: list[tuple[Path, Path]] = []
    for index, (source, target) in enumerate(moves.items()):
        try:
            earlier = _backed_up(target, staging / f"earlier-{index}")
            source.replace(target)
        except OSError as error:
            for moved, back in reversed(undo):
                moved.replace(back)
            if error.errno == errno.ENOSPC:
                raise
            raise in_use(target if source.parent == staging else source, error) from None
        undo.append((earlier, target) if earlier else (target, source))


def _backed_up(path: Path, backup: Path) -> Path | None:
    """The file stays where it is, so that it is there whatever happens next."""
    if not os.path.lexists(path):
        return None
    if os.name == "posix":  # Windows could not delete a link to a file that is open.
        with suppress(OSError, NotImplementedError):
            os.link(path, backup, follow_symlinks=False)
            return backup
    return Path(shutil.copy2(path, backup, follow_symlinks=False))


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C, so that a folder never mixes two runs."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    stops = (signal.SIGINT, signal.SIGTERM)
    usual = [signal.signal(stop, lambda number, _: held.append(number)) for stop in stops]
    try:
        yield
    finally:
        for stop, handler in zip(stops, usual, strict=True):
            signal.signal(stop, handler or signal.SIG_DFL)
        for number in held:
            signal.raise_signal(number)
