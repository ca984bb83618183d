"""Rule and constraint files as the engine uses them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from treegraft.errors import InputError
from treegraft.project.induced_file import stated_checksum
from treegraft.transfer.rulebook import FiledRule
from treegraft.transfer.status import filed
from treegraft_grammar.document import Diagnostic, Severity
from treegraft_grammar.parser import parse_rules


@dataclass(frozen=True, slots=True)
class WrittenRules:
    rules: list[FiledRule]
    errors: list[InputError]
    """One for each rule that is left out because it is broken."""

    @classmethod
    def joined(cls, files: Iterable[Self]) -> Self:
        files = list(files)
        return cls([r for file in files for r in file.rules], [e for f in files for e in f.errors])


def written_rules(text: str, path: Path, hand_written: bool | None = None) -> WrittenRules:
    """Unless told, a file counts as induced if it has the header that `induce` writes."""
    induced = stated_checksum(text, path) is not None
    parsed = parse_rules(text)
    rules = filed(parsed, path, not induced if hand_written is None else hand_written)
    return WrittenRules(rules, errors_in(parsed.diagnostics, path))


def errors_in(diagnostics: Iterable[Diagnostic], path: Path) -> list[InputError]:
    return [
        InputError(found.message, path, found.span.line + 1)
        for found in diagnostics
        if found.severity is Severity.ERROR
    ]
