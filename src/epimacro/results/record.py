"""The saved form of any command's results: one netCDF file that holds everything."""

import hashlib
import io
import json
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Generic, cast

import numpy as np
from typing_extensions import TypeVar

from epimacro._version import __version__
from epimacro.errors import InputError

if TYPE_CHECKING:
    import h5py
    import xarray as xr

FORMAT = 1
FILE_NAME = "results.nc"

SummaryT = TypeVar("SummaryT", bound=Mapping[str, object], default=Any, covariant=True)
ContextT = TypeVar("ContextT", bound=Mapping[str, object], default=Any, covariant=True)

_ROWS_AT_ONCE = 512
_CHECKED = {"fletcher32": True}
# How netCDF keeps its dimensions in HDF5, and what else says nothing of the results.
_BOOKKEEPING = ("_N", "DIMENSION_LIST", "REFERENCE_LIST", "CLASS", "NAME", "companions", "digest")
# What HDF5 and the decoding of dates and text raise on a damaged file.
_DAMAGE = (OSError, ValueError, LookupError, RuntimeError, TypeError, AttributeError, OverflowError)


@dataclass(frozen=True)
class Record(Generic[SummaryT, ContextT]):
    kind: str
    """The command that made it."""
    summary: SummaryT
    """The document that `--json` prints."""
    scenario: str = ""
    """The resolved scenario, as TOML."""
    arrays: "xr.Dataset | Callable[[], xr.Dataset] | None" = None
    """`data`, or a function that makes it. xarray and HDF5 are slow to import, and `--json` needs neither."""
    context: ContextT = field(default_factory=lambda: cast(ContextT, {}))
    """What else the report needs in order to be drawn again."""
    version: str = __version__

    @cached_property
    def data(self) -> "xr.Dataset":
        import xarray as xr

        return self.arrays if isinstance(self.arrays, xr.Dataset) else (self.arrays or xr.Dataset)()

    def to_netcdf(self, companions: Mapping[str, str]) -> bytes:
        """`companions` maps the files written beside this one to their checksums."""
        import h5netcdf
        import h5py
        import xarray as xr

        dataset = self.data.copy()
        dataset.attrs = {
            "epimacro_format": FORMAT,
            "epimacro_version": self.version,
            "kind": self.kind,
            "scenario": self.scenario,
            "summary": json.dumps(self.summary, allow_nan=False),
            "context": json.dumps(self.context, allow_nan=False),
            "companions": json.dumps(companions),
            "digest": "unknown",
        }
        dataset.attrs["checksum"] = _checksum(dataset)
        arrays = [name for name, each in dataset.items() if each.dtype.kind == "f" and each.ndim and each.size]
        buffer = io.BytesIO()
        # Unlike `to_netcdf`, a store writes to memory in every xarray, and does not import Dask's scheduler.
        with h5netcdf.File(buffer, "w", rdcc_nbytes=0) as netcdf:
            dataset.dump_to_store(xr.backends.H5NetCDFStore(netcdf), encoding=dict.fromkeys(arrays, _CHECKED))
        # Each array is passed over once, so a cache for each would only hold a second copy.
        with h5py.File(buffer, "r+", rdcc_nbytes=0) as file:
            file.attrs.modify("digest", _digest(file))
        return buffer.getvalue()


def _digest(file: "h5py.File") -> str:
    """Of every number, label and attribute as it is stored, and so whatever version of xarray decodes them."""
    import h5py

    digest = hashlib.sha256()

    def add(values: object) -> None:
        array = values if isinstance(values, h5py.Dataset) else np.asarray(values)
        rows = range(0, len(array), _ROWS_AT_ONCE) if array.ndim and array.size else None
        pieces = (array[start : start + _ROWS_AT_ONCE] for start in rows) if rows else [array]
        digest.update(str(array.shape).encode())
        if array.dtype.kind in "OSU":  # As one JSON list.
            for number, piece in enumerate(pieces):
                texts = [each.decode() if isinstance(each, bytes) else str(each) for each in piece.ravel().tolist()]
                digest.update(((", " if number else "[") + json.dumps(texts)[1:-1]).encode())
            digest.update(b"]")
        else:
            digest.update(array.dtype.str.encode())
            for piece in pieces:
                digest.update(np.ascontiguousarray(piece).data)

    for name, part in [("", file), *sorted(file.items())]:
        for key in sorted(key for key in part.attrs if not key.startswith(_BOOKKEEPING)):
            add([name, key])
            value = "" if isinstance(part.attrs[key], h5py.Empty) else part.attrs[key]
            # xarray leaves out midnight when it copies a file.
            add(str(value).removesuffix(" 00:00:00") if key == "units" else value)
        if name:
            add([name, *(scale.name for axis in part.dims for scale in axis.values())])
            add(part if part.ndim and part.size else part[()])
    return digest.hexdigest()


def _checksum(dataset: "xr.Dataset") -> str:
    """Of the text and the arrays' shapes. Results saved without a digest have only this."""
    texts = [str(dataset.attrs[name] or "") for name in ("kind", "scenario", "summary", "context")]
    shapes = {str(name): each.shape for name, each in dataset.data_vars.items()}
    return f"{zlib.crc32(json.dumps([texts, shapes], sort_keys=True).encode()):08x}"


def results_file(source: Path) -> Path:
    return source / FILE_NAME if source.is_dir() else source


def read_record(source: Path) -> Record:
    """Open a results file, or the one in a folder."""
    import h5py

    path = results_file(source)
    if not path.is_file():
        raise InputError(f"there are no results at {path}. Give an output folder, or the {FILE_NAME} in one.")
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError(
            f"cannot read {path}: {error.strerror}. Close it in other programs, or check its permissions."
        ) from None
    found = None
    with stream, suppress(*_DAMAGE):
        with h5py.File(stream) as file:
            found = file.attrs["epimacro_format"].item()
            is_whole = found <= FORMAT and ("digest" not in file.attrs or file.attrs["digest"] == _digest(file))
        if is_whole and (record := _decoded(stream)):
            return record
    if isinstance(found, Real) and float(found) > FORMAT:
        raise InputError(f"{path} has format {found}, and this epimacro reads up to {FORMAT}. Upgrade epimacro.")
    raise InputError(
        f"{path} is damaged or edited, or is not an epimacro results file. Give an output folder, or its {FILE_NAME}. "
        "To make the results again, repeat their command on the scenario.toml saved with them."
    )


def _decoded(stream: BinaryIO) -> Record | None:
    import xarray as xr

    stream.seek(0)
    dataset = xr.load_dataset(stream, engine="h5netcdf")
    if dataset.attrs["checksum"] != _checksum(dataset):
        return None
    attributes, dataset.attrs = dataset.attrs, {}
    summary, context = json.loads(attributes["summary"]), json.loads(attributes["context"])
    scenario, version = str(attributes["scenario"] or ""), attributes["epimacro_version"]
    return Record(attributes["kind"], summary, scenario, dataset, context, version)


def companions_of(path: Path) -> dict[str, str] | None:
    """The checksums stored in a results file, or None if epimacro did not write it."""
    import h5py

    try:
        with path.open("rb") as stream, h5py.File(stream) as file:
            return json.loads(file.attrs["companions"])
    except _DAMAGE:
        return None
