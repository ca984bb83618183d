"""The pairs: search, sort by error, and both trees with their links."""

import re
import unicodedata
from collections.abc import Iterable
from typing import ClassVar, Final

from textual import on
from textual.binding import BindingType
from textual.widget import Widget
from textual.widgets import Input

from treegraft import InputError
from treegraft_tui.screens.base import Mode, key
from treegraft_tui.screens.pair_view import PairView
from treegraft_tui.state import Item, Sentences, Split
from treegraft_tui.text import BAD, FAINT, GOOD, Part, hint
from treegraft_tui.views.words import quoted, sentence
from treegraft_tui.widgets.line_input import LineInput
from treegraft_tui.widgets.pane import Pane
from treegraft_tui.widgets.table import Column, Table

_COLUMNS: Final = (
    Column("set", 6),
    Column("errors", 6, right=True),
    Column("source"),
    Column("reference", needs=110),
)
_LONGEST_ID: Final = 14
_ERRORS: Final = 2
_LOOKS_LIKE_A_PATTERN: Final = re.compile(r"^[$<{]|[\[(]")
_ORDERS: Final = "in corpus order", "most errors first", "fewest errors first"
_SPLITS: Final = None, Split.TEST, Split.TRAINING


class CorpusScreen(Mode):
    """The list of pairs, with the trees and links of the chosen one."""

    MODE = "corpus"
    AUTO_FOCUS = "#pairs"
    NEEDS_SCORES = True
    HELP = (
        "Find a sentence that comes out wrong (`s` sorts by errors), and press `enter` to see "
        "which rules made each word. Screen `2` shows what induction drew from the pair.\n"
        "Search for words of either language, for an id, or for a source pattern such as "
        "$X [class=NOUN] ( nummod $N ). Errors are the wrong and missing features of the "
        "translated tree. In the trees, linked words have the same number."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        key(
            "enter",
            "translate",
            "Translate",
            "Step through the sentence's translation",
            show=True,
            priority=True,
        ),
        key("m", "correct", "Retype", "Type the right output, and choose a rule for it", show=True),
        key(
            "slash", "search", "Search", "Search by words, by id or by a source pattern", show=True
        ),
        key("s", "sort", "Sort", "Sort by errors, or in corpus order", show=True),
        key("v", "section", "Test/train", "Show the test set, the training set or both", show=True),
        key("u", "undo", "Undo", "Undo the last rule, form, pin, ban or test"),
        key("escape", "leave", "", ""),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.search = LineInput("/ to search: words, an id, or a pattern such as $X [class=NOUN]")
        self.pairs = Table("Pairs", id="pairs")
        self.pair = PairView(self.session)
        self._order = self._split = 0
        self._restart = False
        self._hits: dict[Item, set[int]] = {}
        self._listed_for: tuple[object, ...] = ()

    def body(self) -> Iterable[Widget]:
        yield self.search
        yield self.pairs
        yield self.pair

    def sync(self) -> None:
        session = self.session
        if not (sentences := session.sentences):
            self.pairs.show_rows([], empty=hint(session.no_corpus))
            return
        text = unicodedata.normalize("NFC", self.search.value.strip())
        wanted = sentences, text, self._order, self._split, session.scores
        if wanted == self._listed_for:
            self._follow()
            return
        # A new search or order starts at the top. New scores keep the place.
        from_top = wanted[1:4] != self._listed_for[1:4] and bool(self._listed_for)
        self._listed_for, self._restart = wanted, from_top or self._restart

        def failed(error: InputError) -> None:
            self._list({})
            self.pairs.show_rows([], empty=error.message)

        session.jobs.start(
            "search", lambda: self._found(sentences, text), self._list, failed=failed
        )

    def _found(self, sentences: Sentences, text: str) -> dict[Item, set[int]]:
        items = [item for item in sentences.items if _SPLITS[self._split] in (None, item.split)]
        if self._order and (scores := self.session.scores):
            sign = -1 if self._order == 1 else 1
            items.sort(
                key=lambda item: (item not in scores.errors, sign * scores.errors.get(item, 0))
            )
        words = text.casefold().split()
        plain: dict[Item, set[int]] = {item: set() for item in items if _holds(item, words)}
        if not _LOOKS_LIKE_A_PATTERN.search(text):
            return plain
        try:
            pairs = [item.pair for item in items if item.pair]
            hits = self.session.concordance().search(text, pairs)
        except InputError:
            if plain:
                return plain
            raise
        return {items[hit.number]: set(hit.nodes) for hit in hits} or plain

    def _list(self, hits: dict[Item, set[int]]) -> None:
        session, self._hits = self.session, hits
        items = session.listed = list(hits)
        if items and self._restart:
            session.item = items[0]
        self._restart = False
        total = len(session.sentences.items) if session.sentences else 0
        part = {None: "", Split.TEST: ", test set", Split.TRAINING: ", training set"}
        told = f"  {len(items):,} of {total:,}{part[_SPLITS[self._split]]}, {_ORDERS[self._order]}"
        self.pairs.entitle("Pairs", (told, FAINT))
        empty = hint("No pair fits. `/` changes the search, and `v` the set.")
        longest = max((len(item.id) for item in items), default=0)
        columns = Column("id", min(max(longest, 2), _LONGEST_ID)), *_COLUMNS
        self.pairs.show(len(items), lambda at: self._row(items[at]), columns=columns, empty=empty)
        self._follow()

    def _row(self, item: Item) -> list[Part]:
        scores = self.session.scores
        errors = scores.errors.get(item) if scores else None
        count: Part = (
            ("…" * (scores is None), FAINT)
            if errors is None
            else (str(errors), BAD if errors else GOOD)
        )
        # The end of a long id is what tells it from the others.
        name = item.id if len(item.id) <= _LONGEST_ID else "…" + item.id[1 - _LONGEST_ID :]
        source = quoted(item.source, self._hits.get(item, set()))
        return [name, (item.split, FAINT), count, source, sentence(item.reference or item.source)]

    def _follow(self) -> None:
        session = self.session
        if session.item in self._hits:
            self.pairs.go(session.listed.index(session.item))
        self._show_pair()

    def _current(self) -> Item | None:
        return self.session.listed[self.pairs.cursor] if self.pairs.count else None

    @on(Pane.Moved, "#pairs")
    def _moved(self) -> None:
        self.session.item = self._current() or self.session.item
        self._show_pair()

    def _show_pair(self) -> None:
        item = self._current()
        self.pair.show(item, self._hits[item] if item else set())

    @on(Input.Changed)
    def _search_changed(self) -> None:
        self.sync()

    @on(Input.Submitted)
    def action_leave(self) -> None:
        self.pairs.focus()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        is_typing = self.search.has_focus
        return {"leave": is_typing, "translate": not is_typing}.get(action, True)

    def action_search(self) -> None:
        self.search.focus()

    def action_sort(self) -> None:
        self._order = (self._order + 1) % len(_ORDERS)
        self.sync()

    @on(Table.HeaderClicked)
    def _header_clicked(self, event: Table.HeaderClicked) -> None:
        if event.column == _ERRORS:
            self.action_sort()
        elif event.column == _ERRORS - 1:
            self.action_section()

    def action_section(self) -> None:
        self._split = (self._split + 1) % len(_SPLITS)
        self.sync()

    @on(Pane.Chosen)
    def action_translate(self) -> None:
        if item := self._current():
            self.workbench.open_item(item, "translation")
        else:
            self.workbench.tell("There is no sentence under the cursor.")

    def action_correct(self) -> None:
        if item := self._current():
            self.workbench.mending.correct(item)
        else:
            self.workbench.tell("There is no sentence under the cursor.")


def _holds(item: Item, words: list[str]) -> bool:
    if not words:
        return True
    trees = [tree for tree in (item.source, item.reference) if tree]
    lexemes = (node.lexeme for tree in trees for node in tree.nodes)
    text = " ".join([item.id, *map(sentence, trees), *lexemes]).casefold()
    return all(word in text for word in words)
