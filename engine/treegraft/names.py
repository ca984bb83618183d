"""Names and numerals of several words.

UD makes the first word of a name its head, though the last may have the case.
"""

from typing import Final

from treegraft.trees import Node

CASE: Final = "Case"
UNMARKED: Final = "Nom"
_PART: Final = "flat"


def is_numeral(node: Node) -> bool:
    return node.word_class == "NUM" or "NumType" in node.attributes or node.lexeme.isdigit()


def is_part_of_numeral(node: Node) -> bool:
    """As "twenty" is in "twenty eighth", where it hangs from the other word.

    Digits are a numeral of their own, and must not be lost: "3 million".
    """
    if node.relation not in (_PART, "compound", "fixed") or node.children or not node.governor:
        return False
    return is_numeral(node) and is_numeral(node.governor) and not node.lexeme[:1].isdigit()


def last_word(node: Node) -> Node:
    """Of the name that this word opens. Any other word is its own last."""
    last = node
    while not node.relation.startswith(_PART) and last.children:
        parts = [child for child in last.children if child.relation.startswith(_PART)]
        if not parts:
            break
        last = parts[-1]
    return last


def phrase_case(node: Node) -> str | None:
    """The word's case, unless that is unmarked and its name ends in another: `San Francisco'dan`.

    The later words of a name have none, since they head no phrase.
    """
    if node.relation.startswith(_PART):
        return None
    own = node.attributes.get(CASE)
    return own if own != UNMARKED else last_word(node).attributes.get(CASE, own)


def give_case_to_head(node: Node) -> None:
    """Move the case of a name from its last word to its first. The realiser moves it back."""
    if (case := phrase_case(node)) and case != node.attributes[CASE]:
        node.attributes[CASE], last_word(node).attributes[CASE] = case, UNMARKED
