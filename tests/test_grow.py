"""The benchmark's grown corpus is sound, repeatable, and no mere copy."""

import runpy
from importlib.resources import files
from pathlib import Path

from treegraft.formats.conllu import read_conllu

grow = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "grow.py"))["grow"]
SIDES = [files("treegraft_cli") / "demo_data" / "es-en" / f"{x}-train.conllu" for x in ("es", "en")]


def test_a_grown_corpus_has_new_sentences_and_new_words(tmp_path):
    old = read_conllu(SIDES[0])
    source, target = map(read_conllu, grow(*SIDES, 4 * len(old), tmp_path))
    assert len(source) == len(target) == 4 * len(old)
    assert all(sum(word.head is None for word in each.words) == 1 for each in source + target)
    assert len({sentence.text for sentence in source}) > 3 * len(old)
    before, after = ({w.lexeme for each in side for w in each.words} for side in (old, source))
    assert 1.3 * len(before) < len(after) <= 2 * len(before)


def test_the_seed_decides_the_corpus(tmp_path):
    texts = [
        grow(*SIDES, 200, tmp_path / str(run), seed)[0].read_bytes()
        for run, seed in enumerate([1, 1, 2])
    ]
    assert texts[0] == texts[1] != texts[2]
