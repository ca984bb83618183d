"""The attributes that hold folded words, and what a treebank says of those words."""

from collections.abc import Mapping
from typing import Final

from treegraft.trees import Node

ADP: Final = "adp"
DET: Final = "det"
PUNCT: Final = "punct"
ENDING: Final = "ending"
FIXED: Final = "fixed"
"""The relation of the later words of a fixed expression, folded or not."""

FOLDED_RELATIONS: Final = {
    ADP: "case",
    DET: "det",
    "aux": "aux",
    "cop": "cop",
    "mark": "mark",
    "cc": "cc",
    PUNCT: "punct",
    ENDING: "mark",
}
"""The attributes that hold folded words, each with the relation that its words have as parsed."""

FUNCTION_WORDS: Final = tuple(name for name in FOLDED_RELATIONS if name != PUNCT)

AGREEMENT: Final = ("Person", "Number")
"""What a source's folded auxiliary or copula keeps of its subject, as in `Person[aux]`."""

FOR_THE_REALISER: Final = frozenset(
    f"{name}[{layer}]"
    for name in (*AGREEMENT, "Gender", "Case", "form")
    for layer in FUNCTION_WORDS
)
"""What a rule may say of a folded word, though no deepened target does."""

NEGATING: Final = ("PronType", "Polarity")
"""The features whose value `Neg` marks a negative word."""


def layer_of(attribute: str) -> tuple[str, str]:
    """`Tense[aux]` is the feature `Tense` of the layer `aux`."""
    name, _, layer = attribute.removesuffix("]").partition("[")
    return name, layer


def is_article(node: Node) -> bool:
    """Whether the node's folded determiner is one."""
    return any(word.features.get("PronType") == "Art" for word in node.folded.get(DET, ()))


def is_personal_pronoun(node: Node) -> bool:
    return node.word_class == "PRON" and node.attributes.get("PronType") == "Prs"


def is_negative(node: Node, attribute: str | None = None) -> bool:
    """Whether the node's own word negates, or else one that is folded into this attribute."""
    if attribute:
        return any(negates(word.features) for word in node.folded.get(attribute, ()))
    return negates(node.attributes)


def is_negative_word(node: Node) -> bool:
    """As `never` is. A verb in the negative is not."""
    return negates(node.attributes) and node.word_class not in ("VERB", "NOUN", "ADJ")


def negates(features: Mapping[str, str]) -> bool:
    for name in NEGATING:  # noqa: SIM110 (it is asked of every word, and `any` is slower)
        if name in features and "Neg" in features[name].split(","):
            return True
    return False
