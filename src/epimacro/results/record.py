"""The saved form of any command's results: one netCDF file that holds everything."""

import json
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any, Generic, cast

import h5py
import xarray as xr
from typing_extensions import TypeVar

from epimacro._version import __version__
from epimacro.errors import InputError

FORMAT = 1
FILE_NAME = "results.nc"

SummaryT = TypeVar("SummaryT", bound=Mapping[str, object], default=Any, covariant=True)
ContextT = TypeVar("ContextT", bound=Mapping[str, object], default=Any, covariant=True)

_CHECKED = {"fletcher32": True}


@dataclass(frozen=True)
class Record(Generic[SummaryT, ContextT]):
    kind: str
    """The command that made it."""
    summary: SummaryT
    """The document that `--json` prints."""
    scenario: str = ""
    """The resolved scenario, as TOML."""
    data: xr.Dataset = field(default_factory=xr.Dataset)
    context: ContextT = field(default_factory=lambda: cast(ContextT, {}))
    """What else the report needs in order to be drawn again."""
    version: str = __version__

    def to_netcdf(self, companions: Mapping[str, str]) -> bytes:
        """`companions` maps the files written beside this one to their checksums."""
        dataset = self.data.copy()
        dataset.attrs = {
            "epimacro_format": FORMAT,
            "epimacro_version": self.version,
            "kind": self.kind,
            "scenario": self.scenario,
            "summary": json.dumps(self.summary, allow_nan=False),
            "context": json.dumps(self.context, allow_nan=False),
            "companions": json.dumps(companions),
        }
        dataset.attrs["checksum"] = _checksum(dataset)
        arrays = [name for name, each in dataset.items() if each.dtype.kind == "f" and each.ndim and each.size]
        # Left as the buffer that it comes in: a large sweep's would be costly to copy.
        return cast(bytes, dataset.to_netcdf(engine="h5netcdf", encoding=dict.fromkeys(arrays, _CHECKED)))


def _checksum(dataset: xr.Dataset) -> str:
    """Of the text and the arrays' shapes. HDF5 checks their numbers."""
    texts = [str(dataset.attrs[name] or "") for name in ("kind", "scenario", "summary", "context")]
    shapes = {str(name): each.shape for name, each in dataset.data_vars.items()}
    return f"{zlib.crc32(json.dumps([texts, shapes], sort_keys=True).encode()):08x}"


def results_file(source: Path) -> Path:
    return source / FILE_NAME if source.is_dir() else source


def read_record(source: Path) -> Record:
    """Open a results file, or the one in a folder."""
    path = results_file(source)
    dataset = _open(path)
    with suppress(KeyError, TypeError, ValueError):
        if dataset.attrs["epimacro_format"] <= FORMAT and dataset.attrs["checksum"] == _checksum(dataset):
            attributes, dataset.attrs = dataset.attrs, {}
            summary, context = json.loads(attributes["summary"]), json.loads(attributes["context"])
            scenario, version = str(attributes["scenario"] or ""), attributes["epimacro_version"]
            return Record(attributes["kind"], summary, scenario, dataset, context, version)
    if isinstance(found := dataset.attrs.get("epimacro_format"), Real) and float(found) > FORMAT:
        raise InputError(f"{path} has format {found}, and this epimacro reads up to {FORMAT}. Upgrade epimacro.")
    raise InputError(_not_results(path))


def companions_of(path: Path) -> dict[str, str] | None:
    """The checksums stored in a results file, or None if epimacro did not write it."""
    try:
        with h5py.File(path) as file:
            return json.loads(file.attrs["companions"])
    except (OSError, ValueError, KeyError, TypeError, RuntimeError):
        return None


def _open(path: Path) -> xr.Dataset:
    if not path.is_file():
        raise InputError(f"there are no results at {path}. Give an output folder, or the {FILE_NAME} in one.")
    try:
        return xr.load_dataset(path, engine="h5netcdf")
    except (OSError, ValueError, KeyError, RuntimeError):
        raise InputError(_not_results(path)) from None


def _not_results(path: Path) -> str:
    return (
        f"{path} is damaged or edited, or is not an epimacro results file. Give an output folder, or its {FILE_NAME}."
    )
