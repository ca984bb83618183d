"""One short function for each request. They run in threads, and give JSON."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Final, NamedTuple

from lsprotocol import types as lsp
from pygls.capabilities import get_capability  # type: ignore[attr-defined]
from pygls.exceptions import JsonRpcException

from treegraft_grammar.document import Fix
from treegraft_server import convert
from treegraft_server.convert import Converter, Json
from treegraft_server.documents import Document
from treegraft_server.features import highlighting, navigation, outline
from treegraft_server.features.actions import Action, actions
from treegraft_server.features.completion import complete
from treegraft_server.features.formatting import formatting
from treegraft_server.features.hints import hints
from treegraft_server.features.hover import hover
from treegraft_server.features.lenses import lenses
from treegraft_server.markup import Markdown, Plain
from treegraft_server.scheduler import Urgency
from treegraft_server.workspace import View, Workspace

APPLY_FIX: Final = "treegraft.applyFix"
"""A quick fix as a command, with its title and its edit as the arguments."""
_FIRST_KINDS: Final = range(lsp.CompletionItemKind.Text, lsp.CompletionItemKind.Reference + 1)
"""The kinds of completion that a client knows if it lists none."""


@dataclass(frozen=True, slots=True)
class Editor:
    """What the client can do, and how it counts columns."""

    capabilities: lsp.ClientCapabilities
    to: Converter

    def can(self, capability: str) -> Any:
        return get_capability(self.capabilities, capability)

    @property
    def takes_action_literals(self) -> bool:
        return self.can("text_document.code_action.code_action_literal_support") is not None

    @property
    def takes_fixes_as_commands(self) -> bool:
        return not self.takes_action_literals and bool(self.can("workspace.apply_edit"))


def _hover(editor: Editor, view: View, params: lsp.HoverParams) -> Json | None:
    kind = (editor.can("text_document.hover.content_format") or [lsp.MarkupKind.PlainText])[0]
    markup = Markdown() if kind == lsp.MarkupKind.Markdown else Plain()
    found = hover(view, *editor.to.cursor(view.document, params.position), markup)
    if found is None:
        return None
    span = editor.to.range(view.document, found.span)
    return {"contents": {"kind": kind, "value": found.text}, "range": span}


def _completion(editor: Editor, view: View, params: lsp.CompletionParams) -> Json | None:
    found = complete(view, *editor.to.cursor(view.document, params.position))
    kinds = editor.can("text_document.completion.completion_item_kind.value_set")
    return editor.to.completion(view.document, found, kinds or _FIRST_KINDS) if found else None


def _workspace_edit(editor: Editor, document: Document, fixes: list[Fix]) -> Json | None:
    """None if the file must first be made, and the editor cannot do that."""
    edits = editor.to.edits(document, fixes)
    is_missing = document.version is None and document.path and not document.path.exists()
    can_create = "create" in (editor.can("workspace.workspace_edit.resource_operations") or ())
    if not editor.can("workspace.workspace_edit.document_changes"):
        return None if is_missing else {"changes": {document.uri: edits}}
    if is_missing and not can_create:
        return None
    creation = {"kind": "create", "uri": document.uri, "options": {"ignoreIfExists": True}}
    change = {"textDocument": {"uri": document.uri, "version": document.version}, "edits": edits}
    return {"documentChanges": [creation, change] if is_missing else [change]}


def _code_actions(editor: Editor, view: View, params: lsp.CodeActionParams) -> list[Json]:
    if params.context.only and lsp.CodeActionKind.QuickFix not in params.context.only:
        return []
    if not (editor.takes_action_literals or editor.takes_fixes_as_commands):
        return []
    return [
        _code_action(editor, view, action, edit)
        for action in actions(view, editor.to.span(view.document, params.range))
        if (edit := _workspace_edit(editor, action.document, action.fixes))
    ]


def _code_action(editor: Editor, view: View, action: Action, edit: Json) -> Json:
    if not editor.takes_action_literals:
        return {"title": action.title, "command": APPLY_FIX, "arguments": [action.title, edit]}
    return {
        "title": action.title,
        "kind": lsp.CodeActionKind.QuickFix,
        "edit": edit,
        "diagnostics": [*editor.to.diagnostics(view, filter(None, [action.mends]))],
        "isPreferred": action.preferred,
    }


def _formatting(editor: Editor, view: View, _: lsp.DocumentFormattingParams) -> list[Json]:
    return editor.to.edits(view.document, formatting(view.document))


def _variable(editor: Editor, view: View, at: lsp.Position) -> navigation.VariableUse | None:
    return navigation.variable_at(view.document, *editor.to.cursor(view.document, at))


def _definition(editor: Editor, view: View, params: lsp.DefinitionParams) -> Json | None:
    variable = _variable(editor, view, params.position)
    return editor.to.location(view.document, variable.all_uses[0]) if variable else None


def _highlights(editor: Editor, view: View, params: lsp.DocumentHighlightParams) -> list[Json]:
    variable, kinds = _variable(editor, view, params.position), lsp.DocumentHighlightKind
    return [
        {"range": editor.to.range(view.document, span), "kind": kinds.Read if nth else kinds.Write}
        for nth, span in enumerate(variable.all_uses if variable else ())
    ]


def _references(editor: Editor, view: View, params: lsp.ReferenceParams) -> list[Json]:
    if variable := _variable(editor, view, params.position):
        uses = variable.all_uses[0 if params.context.include_declaration else 1 :]
        return [editor.to.location(view.document, span) for span in uses]
    words = navigation.matched_words(view, params.position.line)
    return [editor.to.location(document, span) for document, span in words]


def _prepare_rename(editor: Editor, view: View, params: lsp.PrepareRenameParams) -> Json | None:
    variable = _variable(editor, view, params.position)
    if variable is None:
        return None
    return {"range": editor.to.range(view.document, variable.span), "placeholder": variable.name}


def _rename(editor: Editor, view: View, params: lsp.RenameParams) -> Json | None:
    variable = _variable(editor, view, params.position)
    try:
        fixes = variable.renamed(params.new_name) if variable else None
    except ValueError as error:
        raise JsonRpcException(str(error), lsp.LSPErrorCodes.RequestFailed) from None
    return _workspace_edit(editor, view.document, fixes) if fixes else None


def _symbols(editor: Editor, view: View, _: lsp.DocumentSymbolParams) -> Iterator[Json]:
    nested = editor.can("text_document.document_symbol.hierarchical_document_symbol_support")
    document = view.document
    if nested:
        return (editor.to.symbol(document, each) for each in outline.outline(document))
    return editor.to.flat_symbols(document, outline.outline(document))


def workspace_symbols(editor: Editor, workspace: Workspace, query: str) -> list[Json]:
    return [editor.to.flat_symbol(*each) for each in outline.search(workspace.rule_files(), query)]


def _folding(_: Editor, view: View, __: lsp.FoldingRangeParams) -> list[Json]:
    return [convert.fold(each) for each in outline.folds(view.document)]


def _tokens(editor: Editor, view: View, _: lsp.SemanticTokensParams) -> Json:
    return {"data": highlighting.semantic_tokens(view.document, editor.to.encoding)}


def _tokens_within(editor: Editor, view: View, params: lsp.SemanticTokensRangeParams) -> Json:
    lines = range(params.range.start.line, params.range.end.line + 1)
    return {"data": highlighting.semantic_tokens(view.document, editor.to.encoding, lines)}


def _hints(editor: Editor, view: View, params: lsp.InlayHintParams) -> list[Json]:
    found = hints(view, params.range.start.line, params.range.end.line)
    return [editor.to.hint(view.document, hint) for hint in found]


def _lenses(editor: Editor, view: View, _: lsp.CodeLensParams) -> Iterator[Json]:
    return (editor.to.lens(view.document, lens) for lens in lenses(view))


class Handler(NamedTuple):
    """The function that answers a request, with its urgency and its capability's options."""

    answer: Callable[[Editor, View, Any], object]
    urgency: Urgency = Urgency.TYPING
    options: object = None


_LEGEND: Final = lsp.SemanticTokensLegend(highlighting.TYPES, highlighting.MODIFIERS)

HANDLERS: Final = {
    lsp.TEXT_DOCUMENT_HOVER: Handler(_hover),
    lsp.TEXT_DOCUMENT_COMPLETION: Handler(
        _completion, options=lsp.CompletionOptions(trigger_characters=[*"@$[=({"])
    ),
    lsp.TEXT_DOCUMENT_CODE_ACTION: Handler(_code_actions, Urgency.SOON),
    lsp.TEXT_DOCUMENT_FORMATTING: Handler(_formatting),
    lsp.TEXT_DOCUMENT_DEFINITION: Handler(_definition),
    lsp.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: Handler(_highlights),
    lsp.TEXT_DOCUMENT_REFERENCES: Handler(_references),
    lsp.TEXT_DOCUMENT_PREPARE_RENAME: Handler(_prepare_rename),
    lsp.TEXT_DOCUMENT_RENAME: Handler(_rename),
    lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL: Handler(_symbols, Urgency.DISPLAY),
    lsp.TEXT_DOCUMENT_FOLDING_RANGE: Handler(_folding, Urgency.DISPLAY),
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: Handler(_tokens, Urgency.DISPLAY, _LEGEND),
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: Handler(_tokens_within, Urgency.SOON, _LEGEND),
    lsp.TEXT_DOCUMENT_INLAY_HINT: Handler(_hints, Urgency.DISPLAY),
    lsp.TEXT_DOCUMENT_CODE_LENS: Handler(_lenses, Urgency.DISPLAY, lsp.CodeLensOptions()),
}
