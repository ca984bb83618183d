"""One sentence at each stage of its translation, for `show`."""

from dataclasses import dataclass

from treegraft.advice.outputs import CorpusSentence, Outputs
from treegraft.advice.words import marked_differences
from treegraft.evidence.quotations import Quotation, quote_nodes
from treegraft.trees import Tree


@dataclass(frozen=True, slots=True)
class SentenceView:
    """The source tree as rules see it, the target tree, the output and the reference."""

    sentence: CorpusSentence
    target_tree: Tree
    output: str

    @classmethod
    def of(cls, sentence: CorpusSentence, outputs: Outputs) -> SentenceView:
        return cls(sentence, outputs.tree(sentence), outputs.text(sentence))

    @property
    def source(self) -> str:
        return self.source_tree.text or str(quote_nodes(self.source_tree))

    @property
    def source_tree(self) -> Tree:
        return self.sentence.pair.source

    @property
    def reference(self) -> str | None:
        return self.sentence.reference

    @property
    def reference_tree(self) -> Tree:
        return self.sentence.pair.target

    @property
    def marked(self) -> tuple[Quotation, Quotation]:
        """The output and the reference, with the words marked that differ."""
        return marked_differences(self.output, self.reference or "", self.sentence.tokenisation)
