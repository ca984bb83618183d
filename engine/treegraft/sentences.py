"""A sentence as the treebank has it, before deepening. The realiser gives one back."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(slots=True)
class Word:
    """A syntactic word. Positions are 0-based over the words of the sentence."""

    position: int
    form: str
    lemma: str | None = None
    word_class: str | None = None
    features: dict[str, str] = field(default_factory=dict)
    head: int | None = None
    """The position of the governor; None for a root."""
    relation: str = "root"
    tag: str | None = None
    """The treebank's own part of speech (XPOS)."""
    misc: dict[str, str] = field(default_factory=dict)
    line: int = 0
    """The 1-based line of the file, or 0 for a word that no file holds."""

    @property
    def lexeme(self) -> str:
        return self.form if self.lemma is None else self.lemma

    @property
    def space_after(self) -> bool:
        return self.misc.get("SpaceAfter") != "No"


@dataclass(frozen=True, slots=True)
class MultiwordToken:
    """One written token for the words from `first` to `last`: Spanish `del` for `de el`."""

    first: int
    last: int
    form: str
    space_after: bool = True


@dataclass(frozen=True, slots=True)
class EmptyNode:
    """An elided word of the enhanced graph, such as `8.1`. It is no part of the tree."""

    id: str
    form: str


@dataclass(slots=True)
class Sentence:
    """Of a file's comments only the ids and the text are kept: others may hold a translation."""

    words: list[Word]
    tokens: list[MultiwordToken] = field(default_factory=list)
    empty_nodes: list[EmptyNode] = field(default_factory=list)
    sent_id: str | None = None
    parallel_id: str | None = None
    text: str | None = None
    path: Path | None = None
    line: int = 0

    def spelled(self) -> str:
        """The running text that the words and tokens spell."""
        tokens = {token.first: token for token in self.tokens}
        pieces: list[str] = []
        position = 0
        while position < len(self.words):
            token = tokens.get(position)
            written = token or self.words[position]
            pieces += written.form, " " if written.space_after else ""
            position = token.last + 1 if token else position + 1
        return "".join(pieces[:-1])
