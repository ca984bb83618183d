"""The error that stands in a bad sentence's place, and the limit that all tree readers share."""

from pathlib import Path
from typing import Final

from treegraft.errors import InputError

MAX_WORDS: Final = 5_000


class SentenceError(InputError):
    """The error of one bad sentence. It keeps the ids, so that pairing can tell which is lost."""

    sent_id: str | None = None
    parallel_id: str | None = None

    @classmethod
    def of(
        cls, error: InputError, sent_id: str | None, parallel_id: str | None = None
    ) -> SentenceError:
        named = cls(error.message, error.path, error.line)
        named.sent_id, named.parallel_id = sent_id, parallel_id
        return named


class BlankLine(InputError):
    """Holds the place of a blank line of plain text, which is no fault."""


def too_long(words: int, path: Path | None, line: int) -> InputError:
    return InputError(f"this sentence has {words:,} words; the limit is {MAX_WORDS:,}", path, line)
