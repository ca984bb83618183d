"""The five methods of Groves, Hearne and Way (2004), section 4.

Each looks at one linked pair <s, t> and links nodes around it. Where we depart from the paper:

- Parent Align and Child Align are reconstructed from their figures' captions and their names.
- Best first means that a more reliable method is applied to every link before the next is tried.
- The verb of Verb + Object Align may also be the rightmost child, for verb-final languages.
- Children with distinct labels correspond by label, in any order.
- No link may cross another (see `linking`), so NP/VP Align takes the topmost phrases that do not.
"""

from collections import deque
from collections.abc import Callable, Sequence
from itertools import islice, product, takewhile
from typing import Final

from treegraft.align.phrase.labels import LabelSimilarity, label
from treegraft.align.phrase.linking import PartialAlignment
from treegraft.align.phrase.settings import LinkMethod, PhraseSettings
from treegraft.trees import Node, ancestors

_LONGEST_CHAIN: Final = 50

_Nodes = Sequence[Node]


class GrovesMethods:
    """Extends a partial alignment by the paper's five methods, best first."""

    def __init__(
        self, linking: PartialAlignment, labels: LabelSimilarity, settings: PhraseSettings
    ) -> None:
        self.linking = linking
        self.similar = labels.similar
        self.settings = settings
        self._descendants: dict[Node, int] = {}
        for tree in linking.pair.source, linking.pair.target:
            for node in reversed(list(tree.root.walk())):
                self._descendants[node] = sum(self._descendants[c] + 1 for c in node.children)
        best_first: dict[LinkMethod, Callable[[Node, Node], None]] = {
            LinkMethod.PARENT: self.parent_align,
            LinkMethod.SUBTREE: self.subtree_align,
            LinkMethod.VERB_OBJECT: self.verb_object_align,
            LinkMethod.NP_VP: self.np_vp_align,
            LinkMethod.CHILD: self.child_align,
        }
        self._methods = [apply for name, apply in best_first.items() if name in settings.methods]

    def run(self) -> None:
        """Apply the methods to each new link in turn, until no more can be added."""
        linking = self.linking
        agendas: list[deque[tuple[Node, Node]]] = [deque() for _ in self._methods]
        while True:
            for agenda in agendas:
                agenda += linking.fresh
            linking.fresh.clear()
            best = next((rank for rank, agenda in enumerate(agendas) if agenda), None)
            if best is None:
                return
            s, t = agendas[best].popleft()
            if linking.partners.get(s) is t:
                self._methods[best](s, t)

    def verb_object_align(self, s: Node, t: Node) -> None:
        """Two verbs at the edge of VPs with similar siblings: link the siblings and the VPs."""
        verbs, verb_phrases = self.settings.verbs, self.settings.verb_phrases
        if not (s.governor and t.governor and label(s) in verbs and label(t) in verbs):
            return
        if label(s.governor) not in verb_phrases or label(t.governor) not in verb_phrases:
            return
        objects = self._corresponding(_outwards(s), _outwards(t))
        if objects and self.linking.link(s.governor, t.governor, LinkMethod.VERB_OBJECT, (s, t)):
            for a, b in objects:
                self.linking.link(a, b, LinkMethod.VERB_OBJECT, (s, t))

    def parent_align(self, s: Node, t: Node) -> None:
        """Link the parents if the sisters are all linked to each other, or all but one a side.

        Those two are then linked as well.
        """
        linking, ours, theirs = self.linking, s.governor, t.governor
        if not (ours and theirs and linking.are_free(ours, theirs)):
            return
        if len(ours.children) != len(theirs.children):
            return
        partners = {linking.partners.get(sister) for sister in ours.children}
        left = [sister for sister in theirs.children if sister not in partners]
        free = [sister for sister in ours.children if sister not in linking.partners]
        if len(left) > 1 or len(free) != len(left):
            return
        if left and not self.similar(free[0], left[0]):
            return
        if linking.link(ours, theirs, LinkMethod.PARENT, (s, t)) and left:
            linking.link(free[0], left[0], LinkMethod.PARENT, (s, t))

    def np_vp_align(self, s: Node, t: Node) -> None:
        """Link the topmost NPs over two nouns, or VPs over two verbs, and their leftmost leaves."""
        settings, linking = self.settings, self.linking
        for words, phrases in (
            (settings.nouns, settings.noun_phrases),
            (settings.verbs, settings.verb_phrases),
        ):
            if label(s) not in words or label(t) not in words:
                continue
            # Only phrases that hold the same links can be linked.
            topmost = {linking.held_by_target(b): b for b in _chain(t, phrases)}
            for a in reversed(_chain(s, phrases)):
                b = topmost.get(linking.held_by_source(a))
                if b and linking.link(a, b, LinkMethod.NP_VP, (s, t)):
                    while a.children:
                        a = a.children[0]
                    while b.children:
                        b = b.children[0]
                    if self.similar(a, b):
                        linking.link(a, b, LinkMethod.NP_VP, (s, t))
                    return

    def child_align(self, s: Node, t: Node) -> None:
        """Link the children of s and t, if they are equally many and have similar labels."""
        for a, b in self._corresponding(s.children, t.children):
            self.linking.link(a, b, LinkMethod.CHILD, (s, t))

    def subtree_align(self, s: Node, t: Node) -> None:
        """Link all nodes of two isomorphic subtrees, if the links that they have agree."""
        linked = self.linking.held_by_source(s).bit_count()
        if not linked < self._descendants[s] == self._descendants[t]:
            return
        twins = [(s, t)]
        for a, b in twins:
            if len(a.children) != len(b.children):
                return
            if self.linking.partners.get(a) is not b and not (
                self.linking.are_free(a, b) and self.similar(a, b)
            ):
                return
            twins += zip(a.children, b.children, strict=True)
        for a, b in twins[1:]:
            self.linking.link(a, b, LinkMethod.SUBTREE, (s, t))

    def _corresponding(self, ours: _Nodes, theirs: _Nodes) -> list[tuple[Node, Node]]:
        """The free nodes paired by similar labels: in order, else in the only way there is."""
        if len(ours) != len(theirs):
            return []
        ours = [node for node in ours if node not in self.linking.partners]
        theirs = [node for node in theirs if node not in self.linking.sources]
        if len(ours) != len(theirs):
            return []
        if all(map(self.similar, ours, theirs, strict=True)):
            return list(zip(ours, theirs, strict=True))
        found = [(a, b) for a, b in product(ours, theirs) if self.similar(a, b)]
        sizes = {len(found), len({a for a, _ in found}), len({b for _, b in found})}
        return found if sizes == {len(ours)} else []


def _outwards(verb: Node) -> _Nodes:
    """The siblings of a first or last child, nearest first."""
    children = verb.governor.children if verb.governor else [verb]
    if children[0] is verb:
        return children[1:]
    return children[-2::-1] if children[-1] is verb else []


def _chain(word: Node, categories: Sequence[str]) -> _Nodes:
    """The unbroken chain of such phrases above a word, lowest first."""
    above = islice(ancestors(word), _LONGEST_CHAIN)
    return list(takewhile(lambda node: label(node) in categories, above))
