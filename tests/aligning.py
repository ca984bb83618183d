"""The tree aligners on given links, through the engine's way in."""

from treegraft.align.aligners import Aligner, AlignSettings, align
from treegraft.align.given import GivenLinks
from treegraft.align.phrase.settings import PhraseSettings


def align_by_dominance(pairs, lexical_links, dictionary, settings):
    given = GivenLinks([[] for _ in pairs], lexical_links)
    chosen = AlignSettings(dominance=settings)
    return align(pairs, Aligner.DOMINANCE, dictionary, settings=chosen, given=given)


def align_phrases(pairs, word_links=None, dictionary=(), settings=None, watch=None):
    given = None if word_links is None else GivenLinks(word_links, None)
    chosen = AlignSettings(phrase=settings or PhraseSettings())
    return align(pairs, Aligner.PHRASE, dictionary, watch, settings=chosen, given=given)
