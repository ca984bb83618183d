"""The outputs of a project that is being edited, from one saving of its files to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Final

from treegraft.advice.outputs import CorpusSentence, Outputs
from treegraft.events import Watch, watched
from treegraft.formats.forms import FormRow
from treegraft.realise.realiser import Realiser
from treegraft.transfer.rulebook import FiledRule

_FEW: Final = 100


@dataclass(frozen=True, slots=True, eq=False)
class Snapshot:
    """The outputs under one set of rules and one table of forms."""

    outputs: Outputs
    forms: Sequence[FormRow]
    reached: Sequence[CorpusSentence] | None = None
    """The sentences that may differ from the snapshot before, if fewer than `outputs` can tell."""

    @classmethod
    def first(cls, outputs: Outputs, forms: Sequence[FormRow], realiser: Realiser) -> Snapshot:
        # A project's translator follows its table of forms, which a snapshot must not.
        return cls(outputs.with_realiser(lambda: realiser), forms)

    def after(
        self,
        rules: Sequence[FiledRule],
        forms: Sequence[FormRow],
        realiser: Realiser,
        watch: Watch = None,
    ) -> Snapshot:
        outputs = self.outputs.with_rules(rules, watch)
        old, new = _by_lemma(self.forms), _by_lemma(forms)
        lemmas = {lemma for lemma in old.keys() | new.keys() if old.get(lemma) != new.get(lemma)}
        if not lemmas:
            return replace(self, outputs=outputs, forms=forms, reached=None)
        reached = outputs.may_differ_from(self.outputs)
        for sentence in watched(outputs.sentences, "looking for the words", watch):
            nodes = outputs.tree(sentence).nodes
            values = " ".join(v for node in nodes for v in (node.lexeme, *node.attributes.values()))
            # A value may hold several words. A sentence too many does no harm, but a long table
            # would take long to search.
            if len(lemmas) > _FEW or any(lemma in values.casefold() for lemma in lemmas):
                reached.append(sentence)
        return Snapshot(outputs.with_realiser(lambda: realiser), forms, reached)


def _by_lemma(rows: Sequence[FormRow]) -> dict[str, list[tuple[str, str]]]:
    found: dict[str, list[tuple[str, str]]] = {}
    for row in rows:
        found.setdefault(row.lemma.casefold(), []).append((row.form, row.features))
    return found
