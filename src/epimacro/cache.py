"""Where things that are slow to make, and the same for every run, are kept."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """It may be missing or read-only, and can be deleted at any time."""
    return Path(os.environ.get("EPIMACRO_CACHE") or platformdirs.user_cache_dir("epimacro"))
