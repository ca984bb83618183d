"""The one exception for input that the user can mend."""

from pathlib import Path


class InputError(Exception):
    """Bad input, said in one message with its file and its 1-based line where they are known."""

    def __init__(self, message: str, path: Path | str | None = None, line: int | None = None):
        super().__init__(message, path, line)
        self.message = message
        self.path = path
        self.line = line

    def __str__(self) -> str:
        if self.path is None:
            return self.message
        place = self.path if self.line is None else f"{self.path}:{self.line}"
        return f"{place}: {self.message}"
