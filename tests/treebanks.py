"""Small model-written treebanks in a line a sentence, and trees for the realiser to say."""

import re
from pathlib import Path

from treegraft.deepen import Shape, deepen
from treegraft.formats.dsynts import parse_trees
from treegraft.realise.realiser import Realiser
from treegraft.sentences import Sentence, Word
from treegraft.trees import Node

SING, PLUR = "Number=Sing", "Number=Plur"


def sentence(line):
    """Each word is `form/lemma/CLASS/head/relation[/features[/misc]]`, with heads counted from 1.

    An empty lemma is the form, and `_` is none. A word that starts with `+` has no space before it.
    """
    words = []
    for position, written in enumerate(line.split()):
        if written.startswith("+"):
            words[-1].misc["SpaceAfter"] = "No"
        form, lemma, word_class, head, relation, *rest = written.removeprefix("+").split("/")
        features, misc = (dict(re.findall(r"([^|=]+)=([^|]+)", c)) for c in [*rest, "", ""][:2])
        lemma = None if lemma == "_" else lemma or form
        head = int(head) - 1 if int(head) else None
        words.append(Word(position, form, lemma, word_class, features, head, relation, misc=misc))
    made = Sentence(words)
    made.text = made.spelled()
    return made


def learned(*lines, shape=Shape.FOLDED):
    return Realiser.learn([deepen(sentence(line), shape) for line in lines])


def tree(text):
    """A tree in the DSyntS notation."""
    (found,) = parse_trees(text, Path("test.trees"))
    return found


def named(found, lexeme):
    return next(node for node in found.nodes if node.lexeme == lexeme)


def copied(line):
    """What transfer makes of a source sentence when no rule translates any word."""
    source, target = deepen(sentence(line)), deepen(sentence(line))
    for ours, theirs in zip(target.nodes, source.nodes, strict=True):
        ours.word, ours.folded, ours.untranslated = None, {}, True
        ours.origin, ours.source = theirs.index, theirs
    return target


def linked(line, *source_lexemes):
    """A target tree whose nodes translate these source words, in order."""
    target = deepen(sentence(line))
    for node, lexeme in zip(target.nodes, source_lexemes, strict=True):
        node.origin, node.source = node.index, Node(lexeme)
    return target


def translating(line, source_line):
    """A tree whose words are linked, in order, to those of a source sentence."""
    target, source = deepen(sentence(line)), deepen(sentence(source_line))
    for ours, theirs in zip(target.nodes, source.nodes, strict=True):
        ours.origin, ours.source = theirs.index, theirs
    return target


def english():
    """Sentences such as `The old cat sees an owl.`, in both numbers."""
    nouns = ["cat", "dog", "owl", "eagle", "bird", "ant"]
    for subject in nouns:
        for verb in ("see", "like", "hear"):
            for thing in nouns:
                article = "an" if thing[0] in "aeiou" else "a"
                rest = f"{article}/a/DET/6/det {thing}//NOUN/4/obj/{SING} +.//PUNCT/4/punct"
                start = "The/the/DET/3/det old//ADJ/3/amod"
                yield (
                    f"{start} {subject}//NOUN/4/nsubj/{SING}"
                    f" {verb}s/{verb}/VERB/0/root/{SING} {rest}"
                )
                yield (
                    f"{start} {subject}s/{subject}/NOUN/4/nsubj/{PLUR}"
                    f" {verb}//VERB/0/root/{PLUR} {rest}"
                )
        for form, copula, number in (subject, "is", SING), (f"{subject}s", "are", PLUR):
            yield (
                f"The/the/DET/2/det {form}/{subject}/NOUN/4/nsubj/{number}"
                f" {copula}/be/AUX/4/cop/{number} old//ADJ/0/root +.//PUNCT/4/punct"
            )


def flights():
    """Queries such as `flights from Rome to Oslo`, with no marks and no opening capital."""
    cities = ["Rome", "Oslo", "Lima", "Bern", "Riga"]
    return 3 * [
        f"flights/flight/NOUN/0/root/{PLUR} from//ADP/3/case {start}//PROPN/1/nmod"
        f" to//ADP/5/case {end}//PROPN/1/nmod"
        for start in cities
        for end in cities
        if start != end
    ]
