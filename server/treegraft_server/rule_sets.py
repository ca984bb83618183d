"""The files that are checked together, as they stand at one moment."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from pathlib import Path

from treegraft.entry.evidence import syntax_diagnostics
from treegraft.entry.projects import copies_unread
from treegraft.entry.translation import FiledRule, filed
from treegraft_grammar.bundles import Bundles
from treegraft_grammar.checks import check_files
from treegraft_grammar.document import Diagnostic, RuleFile
from treegraft_server.documents import Document


@dataclass(frozen=True, slots=True)
class RuleSet:
    """A project's two rule files; or those and one other, as `check FILE` has it; or a lone file.

    Two are equal when they hold the very same versions.
    """

    key: Hashable
    """The same from one version to the next."""
    documents: tuple[Document, ...]
    """In order of precedence."""
    induced: frozenset[Document]
    shown: tuple[Document, ...]
    """The open ones whose diagnostics come from this set."""
    _checked: dict[Document, list[Diagnostic]] = field(default_factory=dict, compare=False)

    @property
    def is_large(self) -> bool:
        return any(document.is_large for document in self.documents)

    def at(self, path: Path | None) -> Document | None:
        return next((document for document in self.documents if document.path == path), None)

    def rules(self) -> list[FiledRule]:
        found: list[FiledRule] = []
        for each in self.documents:
            found += self.filed(each, each.rules, len(found))
        return found

    def filed(self, document: Document, rules: RuleFile, first: int = 0) -> list[FiledRule]:
        """All or some of a document's rules, as a translator takes them."""
        by_hand = document not in self.induced
        return filed(rules, document.path, by_hand, copies_unread(document.text), first)

    @property
    def bundles(self) -> Bundles:
        """Those of the induced rules."""
        return next((each.rules.bundles for each in self.documents if each in self.induced), ())

    def diagnostics(self, document: Document) -> list[Diagnostic]:
        """Those that need no corpus. `Related.file` is a path."""
        if not self._checked:
            self._checked.update(self._check())
        return self._checked[document]

    def _check(self) -> dict[Document, list[Diagnostic]]:
        first = self.documents[0]
        if first.path and not first.holds_rules:
            return {first: syntax_diagnostics(first.path, first.text)}
        names = [document.name for document in self.documents]
        called = {
            name if names.count(name) == 1 else str(document.path): document
            for name, document in zip(names, self.documents, strict=True)
        }
        found = check_files(
            {name: document.rules for name, document in called.items()},
            [name for name, document in called.items() if document in self.induced],
        )

        def with_paths(each: Diagnostic) -> Diagnostic:
            if not any(place.file for place in each.related):
                return each
            related = (replace(r, file=r.file and str(called[r.file].path)) for r in each.related)
            return replace(each, related=tuple(related))

        return {
            document: [*document.rules.diagnostics, *map(with_paths, found[name])]
            for name, document in called.items()
        }
