"""The saved form of any command's results: one netCDF file that holds everything."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import xarray as xr

from epimacro._version import __version__
from epimacro.errors import InputError

FORMAT = 1
FILE_NAME = "results.nc"


@dataclass(frozen=True)
class Record:
    kind: str
    """The command that made it."""
    summary: dict[str, Any]
    """The document that `--json` prints."""
    scenario: str = ""
    """The resolved scenario, as TOML."""
    data: xr.Dataset = field(default_factory=xr.Dataset)
    context: dict[str, Any] = field(default_factory=dict)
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
        return bytes(dataset.to_netcdf(engine="h5netcdf"))


def read_record(source: Path) -> Record:
    """Open a results file, or the one in a folder."""
    path = source / FILE_NAME if source.is_dir() else source
    dataset = _open(path)
    attributes, dataset.attrs = dataset.attrs, {}
    try:
        if (found := int(attributes["epimacro_format"])) > FORMAT:
            raise InputError(f"{path} has format {found}, and this epimacro reads up to {FORMAT}. Upgrade epimacro.")
        summary, context = json.loads(attributes["summary"]), json.loads(attributes["context"])
        scenario, version = str(attributes["scenario"] or ""), attributes["epimacro_version"]
        return Record(attributes["kind"], summary, scenario, dataset, context, version)
    except (KeyError, TypeError, json.JSONDecodeError):
        raise InputError(_not_results(path)) from None


def companions_of(path: Path) -> dict[str, str] | None:
    """The checksums stored in a results file, or None if epimacro did not write it."""
    try:
        with xr.open_dataset(path, engine="h5netcdf") as dataset:
            return json.loads(dataset.attrs["companions"])
    except (OSError, ValueError, KeyError, RuntimeError):
        return None


def _open(path: Path) -> xr.Dataset:
    if not path.is_file():
        raise InputError(f"there are no results at {path}. Give an output folder, or the {FILE_NAME} in one.")
    try:
        return xr.load_dataset(path, engine="h5netcdf")
    except (OSError, ValueError, KeyError, RuntimeError):
        raise InputError(_not_results(path)) from None


def _not_results(path: Path) -> str:
    return f"{path} is damaged, or is not an epimacro results file. Give an output folder, or its {FILE_NAME}."
