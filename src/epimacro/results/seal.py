"""A checksum inside a file that is written after its results, so that one which somebody has edited is never lost."""

import hashlib
import re

BLANK = b"epimacro-seal-" + b"0" * 64
"""A file holds this, where its format allows a comment, until it is sealed."""
_SEAL = re.compile(rb"epimacro-seal-[0-9a-f]{64}")


def sealed(content: bytes) -> bytes:
    before, _, after = content.rpartition(BLANK)
    return before + BLANK[:-64] + hashlib.sha256(content).hexdigest().encode() + after


def is_sealed(content: bytes) -> bool:
    """Whether it is just as `sealed` left it."""
    for seal in _SEAL.findall(content)[-1:]:
        return sealed(content.replace(seal, BLANK)) == content
    return False
