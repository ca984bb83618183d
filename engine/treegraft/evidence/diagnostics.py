"""The findings that need a corpus, in stages from the cheap to the slow.

| Stage | Codes | Takes |
|---|---|---|
| `vocabulary_diagnostics` | `unknown-attribute`, `-value`, `-relation` | a moment |
| `corpus_diagnostics` | `never-matches`, `stale-statistic`, `too-large` | a search a rule |
| `failed_tests` | `test-failed` | a translation for each test |
| `evidence_diagnostics` | `conflict`, `harmful`, `unheeded`, `idle` | a visit to each match |

Each gives the findings of one file, with spans from its top. `Related.file` is a path. All are
safe from any thread, and what a cancelled run has worked out is kept for the next.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Final
from unicodedata import category, east_asian_width, name

from treegraft.display import counted
from treegraft.errors import InputError
from treegraft.events import Progress, Watch, watched
from treegraft.evidence.concordance import Concordance
from treegraft.evidence.evidence import Evidence
from treegraft.evidence.quotations import locate, quote_nodes
from treegraft.evidence.results import Conflict
from treegraft.evidence.unknown import unknown_features, written_word
from treegraft.evidence.wording import listed, times
from treegraft.folded import FOLDED_RELATIONS, FUNCTION_WORDS
from treegraft.formats.universal import is_universal_relation
from treegraft.induce.counts import Counts
from treegraft.methods.choice import method_named, method_that_wrote
from treegraft.transfer.bundles import Bundles
from treegraft.transfer.matcher import Matcher, TooManyWays
from treegraft.transfer.rulebook import FiledRule, tests_translation
from treegraft.translator import Translator
from treegraft.trees import Pair
from treegraft_grammar.bundles import followed
from treegraft_grammar.document import Diagnostic, Entry, Fix, Related, RuleFile, Severity
from treegraft_grammar.fields import either
from treegraft_grammar.model import AID, CLASS, FORM, LEXEME, MatchMode, Rule, Span, Status
from treegraft_grammar.spelling import shown
from treegraft_grammar.tags import FREQUENCY, LOG_LIKELIHOOD

_WEIGHING: Final = "weighing the rules"
_RELATED: Final = 3
_MANY_RULES: Final = 200
_NAMES_STRIDE: Final = 256
_IDLE_PAIRS: Final = 12
"""So many pairs show which rules beat an idle one."""
_REALISED: Final = 20
"""How many of a rule's sentences are realised, to see whether the text shows its features."""
_UNSPACED_SCRIPTS: Final = ("THAI", "LAO", "KHMER", "MYANMAR", "TIBETAN")


def vocabulary_diagnostics(
    file: RuleFile, concordance: Concordance, induced: bool = False, watch: Watch = None
) -> list[Diagnostic]:
    """Fit to run after every keystroke."""
    in_bundles = [
        found for each in file.declarations for found in unknown_features(each, concordance.target)
    ]
    return in_bundles + [
        _placed(found, entry, induced and _is_entry(entry.rule))
        for entry in watched(file.entries, "checking the names", watch, _NAMES_STRIDE)
        for found in concordance.unknown_names(entry.rule)
    ]


def _is_entry(rule: Rule) -> bool:
    """Words for a word, or a folded word's translation. The user's dictionary may have given it."""
    source, target = rule.source, rule.target
    if source.is_literal:
        return all(word.is_literal for word in target.walk())
    if len(source.arcs) == len(target.arcs) == 1 and isinstance(
        label := source.arcs[0].relation, str
    ):
        # Where adpositions label arcs, one stands below a variable, alone or with further words.
        _, *words = source.walk()
        _, *said = target.walk()
        is_alone = len(words) == 1 and not (source.attributes or words[0].attributes)
        literal = [each.is_literal for each in (*words, *said)]
        is_plain = all(literal) or (is_alone and not any(literal))
        return bool(words) and len(said) == 1 and is_plain and not is_universal_relation(label)
    tested = [each.name for each in source.attributes]
    return not source.arcs and len(tested) == 1 and tested[0] in FOLDED_RELATIONS


def _placed(found: Diagnostic, entry: Entry, as_hint: bool) -> Diagnostic:
    return Diagnostic(
        found.code,
        Severity.HINT if as_hint else found.severity,
        found.message,
        entry.locate(found.span),
        found.related,
        tuple([Fix(fix.title, entry.locate(fix.span), fix.text) for fix in found.fixes]),
    )


def corpus_diagnostics(
    file: RuleFile,
    concordance: Concordance,
    induced: bool = False,
    watch: Watch = None,
    bundles: Bundles = (),
    evidence: Evidence | None = None,
) -> list[Diagnostic]:
    """What each rule shows alone against the corpus. `bundles` are the induced rules'.

    Without the evidence, whose cover gives `Tr.class`, a rule that tests it is not said to never
    match. Nor is its statistic ever stale, since it moves with every covering rule. An induced file
    is stale as a whole or not at all, which its header shows.
    """
    found, under = [], cache(partial(concordance.under, evidence=evidence))
    own = file.bundles
    for entry in watched(file.entries, "counting the rules' matches", watch):
        rule = entry.rule
        is_learned = induced or rule.status is Status.PINNED
        listed_word = is_learned and _is_entry(rule)
        # Most of a large dictionary is there for other text than the corpus.
        if rule.status is Status.BANNED or (induced and listed_word):
            continue
        unseen = listed_word and any(
            word.head not in concordance.source.lexemes
            if word.is_literal
            else any(arc.relation not in concordance.source.relations for arc in word.arcs)
            for word in rule.source.walk()
        )
        if unseen and not (rule.log_likelihood or rule.frequency):
            continue
        view, is_late = under(followed(rule, induced, own, bundles)), tests_translation(rule)
        try:
            counts = view.counts(rule)
        except InputError as error:
            message = f"{error.message[0].upper()}{error.message[1:]}."
            found.append(Diagnostic("too-large", Severity.ERROR, message, entry.span))
            continue
        is_used = counts.matches or (listed_word and _matches_loosened(rule, view))
        if not is_used and not unseen and (evidence or not is_late):
            found += [_placed(each, entry, listed_word) for each in _unmatched(rule, view)]
        if not (is_late or induced):
            found += [_placed(each, entry, False) for each in _stale(rule, counts, is_learned)]
    return found


def _matches_loosened(rule: Rule, concordance: Concordance) -> bool:
    """An exact rule for one word is also the fallback for that word with any children."""
    if rule.match is not MatchMode.EXACT or rule.source.arcs:
        return False
    return bool(concordance.corpus.source.trees_with(Matcher(rule.source, when=rule.when)))


def _unmatched(rule: Rule, concordance: Concordance) -> Iterator[Diagnostic]:
    blocked = concordance.failed_condition(rule)
    if blocked is None:
        return
    if any(blocked.span.holds(*found.span[:2]) for found in concordance.unknown_names(rule)):
        return
    message, lexemes = "This rule never matches: ", concordance.source.lexemes
    fixes: tuple[Fix, ...] = ()
    if blocked.lexeme is not None and not concordance.has_lexeme(blocked.lexeme):
        message += f"the source corpus has no lexeme {shown(blocked.lexeme)}."
        meant = [*concordance.lexemes_of_form(blocked.lexeme), *lexemes.suggestions(blocked.lexeme)]
        if holders := _holders(blocked.lexeme, concordance):
            tests = [f"[{each}={written_word(blocked.lexeme)}]" for each in holders]
            message += f" It is a folded word there: test its head for {either(tests)}."
        elif meant := [written_word(each) for each in dict.fromkeys(meant)][:3]:
            message += f" Did you mean {either(meant)}?"
            fixes = tuple(Fix(f"Change to {each}", blocked.word_span, each) for each in meant)
    else:
        message += f"{shown(blocked.text)} rules it out."
        if blocked.pairs:
            message += f" The conditions before it hold in {counted(blocked.pairs, 'pair')}."
    yield Diagnostic("never-matches", Severity.WARNING, message, blocked.span, fixes=fixes)


def _holders(word: str, concordance: Concordance) -> list[str]:
    """The attributes into which the source corpus folds this word, the commonest first."""
    counts = {each: concordance.source.values(each).frequency(word) for each in FOLDED_RELATIONS}
    return sorted(filter(counts.get, counts), key=lambda each: -counts[each])


def _stale(rule: Rule, counts: Counts, is_learned: bool) -> Iterator[Diagnostic]:
    stale = []
    if (written := rule.log_likelihood) is not None:
        # It agrees if it is right to as many decimals as were written.
        decimals = next((n for n in range(2) if round(written, n) == written), 2)
        if abs(written - counts.log_likelihood) > 0.501 * 10**-decimals:
            stale.append((LOG_LIKELIHOOD, "-2 log λ", written, round(counts.log_likelihood, 2)))
    # Chopping may find a piece less often than the corpus bears it out. A ratio that still agrees
    # shows that nothing has changed since. Without one, only a frequency above the matches
    # is sure to be old.
    if written is None:
        vouched_for = is_learned and (rule.frequency or 0) <= counts.matches
    else:
        vouched_for = not stale
    if not vouched_for and rule.frequency not in (None, counts.agreeing, counts.c12):
        stale.append((FREQUENCY, "a frequency", rule.frequency or 0, counts.agreeing))
    for tag, what, old, new in stale:
        span = dict(rule.tag_spans).get(tag, rule.span)
        yield Diagnostic(
            "stale-statistic",
            Severity.WARNING,
            f"The corpus gives {what} of {new}, not {old} "
            f"(C1 {counts.c1:,}, C2 {counts.c2:,}, C12 {counts.c12:,}, N {counts.n:,}).",
            span,
            fixes=(Fix(f"Refresh the statistic to {new}", span, f"@{tag}: {new}"),),
        )


def failed_tests(
    file: RuleFile, translator: Translator, pairs: Sequence[Pair], watch: Watch = None
) -> list[Diagnostic]:
    """Pass the training and the test pairs. Where both sets have an id, either may pass."""
    tests = [(entry, test) for entry in file.entries for test in entry.rule.tests]
    called: dict[str, list[Pair]] = {}
    for pair in pairs if tests else ():
        called.setdefault(pair.id, []).append(pair)
    found = []
    for entry, test in watched(tests, "running the tests", watch):
        tested = called.get(test.sentence, [])
        try:
            outputs = [translator.translate(pair.source).text for pair in tested]
        except TooManyWays as error:
            error.path = error.path and Path(error.path).name
            message = f"{shown(test.sentence)} cannot be translated: {error}."
            found.append(
                Diagnostic("test-failed", Severity.ERROR, message, entry.locate(test.span))
            )
            continue
        if any(holds_words(output, test.words) for output in outputs):
            continue
        if outputs:
            message = f"The translation of {shown(test.sentence)} lacks “{test.words}”. "
            message += f"It is “{outputs[0]}”."
        else:
            message = f"Neither the training set nor the test set has {shown(test.sentence)}."
        related = tuple(
            place for pair in tested for place in related_sentence(pair, "The sentence")
        )
        span = entry.locate(test.span)
        found.append(Diagnostic("test-failed", Severity.ERROR, message, span, related))
    return found


def holds_words(text: str, words: str) -> bool:
    """Whole words in a row, whatever their case and the spaces around punctuation."""
    return f" {_tokens(words)} " in f" {_tokens(text)} " or not words.strip()


def _tokens(text: str) -> str:
    spaced = "".join(f" {char} " if _stands_alone(char) else char for char in text.casefold())
    return re.sub(r"\s+", " ", spaced).strip()


def _stands_alone(character: str) -> bool:
    """Punctuation, and the letters of scripts that put no spaces between words."""
    called = name(character, "")
    if called.startswith(_UNSPACED_SCRIPTS):
        return True
    if east_asian_width(character) == "W":
        return not called.startswith("HANGUL")
    return category(character)[0] in "PS"


def is_left_unweighed(file: RuleFile, induced: bool) -> bool:
    """Some methods keep thousands of rules untried, and to weigh each would take hours."""
    rules = [entry.rule for entry in file.entries]
    return induced and not method_named(method_that_wrote(rules)).weighs_rules


def evidence_diagnostics(
    file: RuleFile,
    path: Path,
    evidence: Evidence,
    induced: bool = False,
    watch: Watch = None,
    early: Sequence[Diagnostic] = (),
) -> list[Diagnostic]:
    """What each rule shows among the others. The evidence must be of this version of the file.

    A rule is not said to be idle if the `early` findings have said why.
    """
    if is_left_unweighed(file, induced):
        return []
    in_force = {rule.line: rule for rule in evidence.rules if rule.path == path}
    lost: dict[FiledRule, list[Conflict]] = {}
    asked = filter(None, (in_force.get(entry.line + 1) for entry in file.entries))
    for conflict in evidence.conflicts(watch, asked):
        lost.setdefault(conflict.loser, []).append(conflict)
    if len(file.entries) > _MANY_RULES:
        evidence.index_winners(watch)
    severity = Severity.HINT if induced else Severity.WARNING
    pairs, found, explained = evidence.corpus.pairs, [], _explained(early)
    for done, entry in enumerate(watched(file.entries, _WEIGHING, watch)):
        rule = in_force.get(entry.line + 1)
        if rule is None:
            continue
        for conflict in lost.get(rule, [])[:_RELATED]:
            found.append(_conflict(conflict, pairs[conflict.number], entry, severity))
        inner = _repeating(Progress(_WEIGHING, done, len(file.entries)), watch)
        # To weigh each of thousands of induced rules in full would take most of the time.
        is_weighed = not induced or evidence.may_harm(rule, inner)
        effect = evidence.effect(rule, inner) if is_weighed else None
        is_used = evidence.is_used(rule)
        if rule.hand_written and is_used:
            found += _unheeded(rule, entry, evidence)
            found += _translated_twice(rule, entry, evidence)
        if effect and effect.gain < 0:
            fault = (
                "is more often wrong than right" if _only_words(rule) else "lowers tree accuracy"
            )
            message = (
                f"This rule {fault}: it harms {counted(len(effect.worse), 'pair')} "
                f"and improves {len(effect.better):,}. Without it the training set would have "
                f"{counted(-effect.gain, 'error point')} fewer."
            )
            related = tuple(
                place
                for change in effect.worse[:_RELATED]
                for place in related_sentence(
                    pairs[change.number], f"{-change.gain} points worse in"
                )
            )
            found.append(Diagnostic("harmful", severity, message, entry.span, related))
        elif not (is_used or rule in lost or entry.span.line in explained):
            if evidence.is_used(rule, test=True):
                continue
            if not (usage := evidence.sampled_usage(rule, _IDLE_PAIRS)).matched:
                continue
            rivals = [rival.rule for rival in usage.outscored_by]
            message = f"This rule matches {times(usage.matched)} but is never used: "
            if usage.sample:
                message = f"This rule is never used: in {usage.sample}, "
            if rivals:
                message += f"it is outscored by {listed([rival.address for rival in rivals])}."
            else:
                message += "it decides nothing that reaches the target."
            related = tuple(_rule(rival, rule, "Outscores it.") for rival in rivals[:_RELATED])
            found.append(Diagnostic("idle", Severity.HINT, message, entry.span, related))
    return found


def _explained(early: Sequence[Diagnostic]) -> set[int]:
    """The lines of the duplicate and the shadowed rules."""
    return {each.span.line for each in early if each.code in ("duplicate", "shadowed")}


def without_echoes(late: Sequence[Diagnostic], early: Sequence[Diagnostic]) -> list[Diagnostic]:
    """`evidence_diagnostics`, less the hints that a duplicate or a shadowed rule is idle."""
    explained = _explained(early)
    return [each for each in late if each.code != "idle" or each.span.line not in explained]


def _unheeded(rule: FiledRule, entry: Entry, evidence: Evidence) -> Iterator[Diagnostic]:
    """Each feature of the rule's target that the realiser could not show in some sentence."""
    spans = {
        each.name: each.name_span
        for node in entry.rule.target.walk()
        for each in node.attributes
        if each.name not in (AID, CLASS, FORM, LEXEME, *FOLDED_RELATIONS)
    }
    named = {value for _, name, value in rule.matcher.features() if name == LEXEME}
    for pair in evidence.pairs_matched(rule)[:_REALISED] if spans else ():
        translation = evidence.translator.translate(pair.source)
        for each in translation.realisation.unheeded:
            makers = (a.rule.rule for a in translation.transfer.target.makers(each.node) if a.rule)
            # What the whole corpus lacks is an `unknown-value` already.
            known = evidence.translator.get_realiser().inflection.known_features()
            is_known = "[" in each.attribute or f"{each.attribute}={each.value}" in known
            if is_known and each.attribute in spans and rule.rule in makers:
                node = translation.tree.nodes[each.node]
                # That a general rule meets an untranslated word is no fault of the rule's.
                if (is_untranslated := node.untranslated) and node.lexeme not in named:
                    continue
                yield Diagnostic(
                    "unheeded",
                    Severity.HINT if is_untranslated else Severity.WARNING,
                    f"In sentence {pair.id}, {each}. The table of forms can give the form.",
                    entry.locate(spans.pop(each.attribute)),
                    tuple(related_sentence(pair, "The sentence")),
                )


def _translated_twice(rule: FiledRule, entry: Entry, evidence: Evidence) -> Iterator[Diagnostic]:
    """A folded word that the rule reads, while an induced entry still adds a word for it."""
    reads = any(name in FUNCTION_WORDS for _, name in rule.effects.tested)
    for pair in evidence.pairs_matched(rule)[:_REALISED] if reads else ():
        target = evidence.translator.transfer(pair.source).target
        read = {
            (word.node, word.attribute)
            for word in target.folded_words
            if word.reader and word.reader.rule and word.reader.rule.rule is rule.rule
        }
        for maker, new in target.arrangement.new_words:
            other, tested = maker.rule, maker.effects.tested
            if not other or other.hand_written or not _is_entry(other.rule):
                continue
            if any((maker.nodes[place], name) in read for place, name in tested):
                message = (
                    f"In sentence {pair.id}, {other.address} still adds "
                    f"{shown(maker.resolve(new.lexeme))} for the word that this rule translates. "
                    "Ban that rule if this one is to replace it."
                )
                related = (_rule(other, rule, "The rule that adds it."),)
                yield Diagnostic("unheeded", Severity.WARNING, message, entry.span, related)
                return


def _only_words(rule: FiledRule) -> bool:
    """Whether it decides nothing but order and written forms, which tree accuracy does not see."""
    effects = rule.effects
    return effects.only_sets and all(setting.name == FORM for setting in effects.settings)


def _repeating(progress: Progress, watch: Watch) -> Watch:
    """A broad rule takes long enough that the watcher must be able to cancel within it."""
    return (lambda _: watch(progress)) if watch else None


def _conflict(conflict: Conflict, pair: Pair, entry: Entry, severity: Severity) -> Diagnostic:
    others = f" and {counted(conflict.pairs - 1, 'other pair')}" if conflict.pairs > 1 else ""
    message = (
        f"This rule and {conflict.winner.address} are equally strong, and disagree on "
        f"{conflict.matter} of {shown(pair.source.nodes[conflict.node].lexeme)} in sentence "
        f"{pair.id}{others}. That one wins only because it comes first."
    )
    related = (
        _rule(conflict.winner, conflict.loser, "The rule that wins."),
        *related_sentence(pair, "They disagree in", conflict.node),
    )
    return Diagnostic("conflict", severity, message, entry.span, related)


def _rule(other: FiledRule, rule: FiledRule, message: str) -> Related:
    file = None if other.path == rule.path else str(other.path)
    return Related(message, other.rule.span.below((other.line or 1) - 1), file)


def related_sentence(pair: Pair, lead: str, node: int | None = None) -> Iterator[Related]:
    tree = pair.source
    if word := locate(tree, tree.root if node is None else tree.nodes[node]):
        line = max((tree.line if node is None else word.line) - 1, 0)
        message = f"{lead} {pair.id}: {quote_nodes(tree)}"
        yield Related(message, Span(line, 0, line, 0), str(word.path))
