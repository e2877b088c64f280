"""Where things that are slow to make, and the same for every run, are kept.

The cache only ever saves time. An entry that is missing, damaged or cannot be written is made again.
"""

import hashlib
import os
import uuid
from contextlib import suppress
from pathlib import Path

import platformdirs

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path:
    """It may be missing or read-only, and can be deleted at any time."""
    return Path(os.environ.get("EPIMACRO_CACHE") or platformdirs.user_cache_dir("epimacro"))


def recall(path: Path) -> bytes | None:
    """What `keep` wrote to this path, or None unless every byte of it is still there."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if hashlib.sha256(content).digest() == checksum else None


def keep(path: Path, content: bytes) -> None:
    """Write an entry whole, or not at all. Several processes may do so at once."""
    draft = path.with_name(f"{uuid.uuid4().hex[:16]}.draft")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(hashlib.sha256(content).digest() + content)
        draft.replace(path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
