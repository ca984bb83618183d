"""Plain data to the protocol's types and back. All counting of columns happens here.

What comes by the thousand is written as JSON directly: lsprotocol's classes cost ten times as much.
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Final

from lsprotocol import types as lsp

from treegraft.display import visible
from treegraft_grammar.cursor import Kind
from treegraft_grammar.document import Diagnostic, Fix, Related, Severity
from treegraft_grammar.model import Span
from treegraft_server.documents import Document, Encoding
from treegraft_server.features.completion import Completion
from treegraft_server.features.hints import Hint
from treegraft_server.features.lenses import Lens
from treegraft_server.features.outline import Division, Fold, Heading
from treegraft_server.workspace import View

type Json = dict[str, Any]

_SEVERITIES: Final = {
    Severity.ERROR: lsp.DiagnosticSeverity.Error,
    Severity.WARNING: lsp.DiagnosticSeverity.Warning,
    Severity.INFORMATION: lsp.DiagnosticSeverity.Information,
    Severity.HINT: lsp.DiagnosticSeverity.Hint,
}
_FADED: Final = frozenset({"duplicate", "shadowed", "idle"})
_ITEM_KINDS: Final = {
    Kind.LEXEME: lsp.CompletionItemKind.Constant,
    Kind.ATTRIBUTE: lsp.CompletionItemKind.Property,
    Kind.VALUE: lsp.CompletionItemKind.EnumMember,
    Kind.RELATION: lsp.CompletionItemKind.Function,
    Kind.VARIABLE: lsp.CompletionItemKind.Variable,
    Kind.LANGUAGE: lsp.CompletionItemKind.Module,
    Kind.TAG_VALUE: lsp.CompletionItemKind.Value,
}


def _manual() -> str | None:
    """The page on the diagnostics: in the package when installed, under docs/ in a checkout."""
    here = Path(__file__).resolve().parent
    pages = here / "diagnostics.md", here.parent.parent / "docs" / "diagnostics.md"
    return next((page.as_uri() for page in pages if page.is_file()), None)


_MANUAL: Final = _manual()


@dataclass(frozen=True, slots=True)
class Converter:
    """Converts plain data to the protocol's types, in the editor's way of counting columns."""

    encoding: Encoding = Encoding.UTF16

    def cursor(self, document: Document, position: lsp.Position) -> tuple[int, int]:
        """A position past the end of a line, or of the file, means that end."""
        if position.line >= len(document.rows):
            return document.whole[2:]
        return position.line, self.encoding.column(document.line(position.line), position.character)

    def span(self, document: Document, given: lsp.Range) -> Span:
        start, end = sorted(self.cursor(document, each) for each in (given.start, given.end))
        return Span(*start, *end)

    def position(self, document: Document | None, line: int, column: int) -> Json:
        if column and document and line < len(document.rows):
            row = document.rows[line]
            column = column if row.isascii() else self.encoding.units(row[:column])
        return {"line": line, "character": column}

    def range(self, document: Document | None, span: Span) -> Json:
        return {
            "start": self.position(document, span.line, span.column),
            "end": self.position(document, span.end_line, span.end_column),
        }

    def location(self, document: Document, span: Span) -> Json:
        return {"uri": document.uri, "range": self.range(document, span)}

    def edits(self, document: Document, fixes: Iterable[Fix]) -> list[Json]:
        return [{"range": self.range(document, fix.span), "newText": fix.text} for fix in fixes]

    def diagnostics(self, view: View, diagnostics: Iterable[Diagnostic]) -> Iterator[Json]:
        files: dict[str | None, tuple[str, Document | None]] = {
            None: (view.document.uri, view.document),
            **{str(each.path): (each.uri, each) for each in view.rule_set.documents},
        }

        def related(place: Related) -> Json:
            if place.file not in files:
                files[place.file] = view.workspace.uri_of(Path(place.file or "").resolve()), None
            uri, document = files[place.file]
            location = {"uri": uri, "range": self.range(document, place.span)}
            return {"location": location, "message": visible(place.message)}

        for each in diagnostics:
            written: Json = {
                "range": self.range(view.document, each.span),
                "severity": _SEVERITIES[each.severity],
                "code": each.code,
                "source": "treegraft",
                "message": visible(each.message),
            }
            if _MANUAL:
                written["codeDescription"] = {"href": f"{_MANUAL}#{each.code}"}
            if each.related:
                written["relatedInformation"] = [related(place) for place in each.related]
            if each.code in _FADED:
                written["tags"] = [lsp.DiagnosticTag.Unnecessary]
            yield written

    def completion(self, document: Document, completion: Completion, kinds: Container[int]) -> Json:
        """The editor must neither filter nor reorder: it would not match `ı` to `i`, as we do."""
        replaced = self.range(document, completion.span)
        known = {ours: theirs for ours, theirs in _ITEM_KINDS.items() if theirs in kinds}
        items = [
            {
                "label": text,
                "kind": known.get(kind, lsp.CompletionItemKind.Keyword),
                "detail": detail,
                "sortText": f"{rank:04}",
                "filterText": completion.typed or text,
                "textEdit": {"range": replaced, "newText": text},
            }
            for rank, (text, kind, detail) in enumerate(completion.suggestions)
        ]
        return {"isIncomplete": True, "items": items}

    def symbol(self, document: Document, heading: Division | Heading) -> Json:
        written: Json = {
            "name": heading.name,
            "detail": heading.detail,
            "kind": _symbol_kind(heading),
            "range": self.range(document, heading.span),
            "selectionRange": self.range(document, heading.head),
        }
        if isinstance(heading, Division):
            written["children"] = (self.symbol(document, child) for child in heading.children)
        return written

    def flat_symbols(
        self, document: Document, headings: Iterable[Division | Heading], container: str = ""
    ) -> Iterator[Json]:
        for heading in headings:
            yield self.flat_symbol(document, heading, container)
            if isinstance(heading, Division):
                yield from self.flat_symbols(document, heading.children, heading.name)

    def flat_symbol(
        self, document: Document, heading: Division | Heading, container: str = ""
    ) -> Json:
        return {
            "name": heading.name,
            "kind": _symbol_kind(heading),
            "location": self.location(document, heading.span),
            "containerName": container or document.name,
        }

    def hint(self, document: Document, hint: Hint) -> Json:
        end = self.position(document, hint.line, len(document.line(hint.line)))
        return {"position": end, "label": hint.label, "paddingLeft": True}

    def lens(self, document: Document, lens: Lens) -> Json:
        """With no command, an editor shows it as plain text."""
        place = self.range(document, Span(lens.line, 0, lens.line, 0))
        return {"range": place, "command": {"title": lens.title, "command": ""}}


def fold(each: Fold) -> Json:
    kind = lsp.FoldingRangeKind.Comment if each.is_comment else lsp.FoldingRangeKind.Region
    return {"startLine": each.line, "endLine": each.end_line, "kind": kind}


def _symbol_kind(heading: Division | Heading) -> lsp.SymbolKind:
    if isinstance(heading, Division):
        return lsp.SymbolKind.Namespace
    return lsp.SymbolKind.Function if heading.is_covering else lsp.SymbolKind.Property
