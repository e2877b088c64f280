"""Saving results to a folder, never at the cost of a file that is not ours.

A results file holds the checksums of the files written with it. One that still matches is replaced
by the next run, as is one whose own seal is whole. Any other file in the way is renamed. Each function
returns a sentence for each such file.
"""

import filecmp
import hashlib
import itertools
from collections.abc import Mapping
from pathlib import Path

from epimacro.errors import InputError
from epimacro.results.files import check_writable, in_use, write_files
from epimacro.results.record import FILE_NAME, Record, companions_of
from epimacro.results.seal import is_sealed

_EXPORTS = ("charts/", "tables/", "brief.pdf", "brief.docx")


def write_results(folder: Path, record: Record, files: Mapping[str, bytes], source: Path | None) -> list[str]:
    """Write the record and `files`. The scenario file `source` stays as it is."""
    check_writable(folder)
    contents, remarks = {}, []
    for name, content in files.items():
        path = folder / name
        if source and source.is_file() and path.is_file() and path.samefile(source) and _read(path) != content:
            name = f"{path.stem}-resolved{path.suffix}"
            remarks.append(f"{path} is your input and is unchanged. The resolved scenario is in {name}.")
        contents[name] = content
    earlier = companions_of(folder / FILE_NAME)
    left = {name: old for name, old in (earlier or {}).items() if name not in contents and (folder / name).is_file()}
    if stale := [*left, *(name for name in _EXPORTS if earlier is not None and (folder / name).exists())]:
        remarks.append(f"Left from earlier results in {folder}, and not updated: {', '.join(stale)}")
    contents[FILE_NAME] = record.to_netcdf(left | {name: _checksum(content) for name, content in contents.items()})
    return remarks + _write(folder, contents, {}, earlier)


def check_no_other_results(folder: Path, source: Path) -> None:
    """A report must not land beside results that it does not describe."""
    other = folder / FILE_NAME
    if companions_of(other) is not None and not filecmp.cmp(other, source, shallow=False):
        raise InputError(f"{folder} holds other results, whose report this would replace. Choose another folder.")


def write_beside_results(folder: Path, files: Mapping[str, bytes], exports: Mapping[str, bytes]) -> list[str]:
    """`exports` have folders of their own, and replace earlier exports of the same name."""
    return _write(folder, files, exports, companions_of(folder / FILE_NAME))


def _write(
    folder: Path, files: Mapping[str, bytes], exports: Mapping[str, bytes], earlier: Mapping[str, str] | None
) -> list[str]:
    def replaceable(name: str) -> bool:
        if name == FILE_NAME:
            return earlier is not None
        found = _read(folder / name)
        return is_sealed(found) or _checksum(found) in ((earlier or {}).get(name), _checksum(files[name]))

    in_the_way = [folder / name for name in files if (folder / name).is_file() and not replaceable(name)]
    renames = {path: _free_name(path) for path in in_the_way}
    write_files(folder, {**files, **exports}, renames)
    return [
        f"{path} was not as epimacro last wrote it, so it is kept as {kept.name}." for path, kept in renames.items()
    ]


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise in_use(path, error) from None


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _free_name(path: Path) -> Path:
    candidates = (path.with_name(f"{path.stem}-kept-{number}{path.suffix}") for number in itertools.count(1))
    return next(candidate for candidate in candidates if not candidate.exists())
