"""The peer of speed.py: Thot phrase-based SMT, with the defaults of `sil-machine[thot]`.

    python benchmarks/speed_thot.py train MODEL SOURCE.conllu TARGET.conllu
    python benchmarks/speed_thot.py translate MODEL INPUT.conllu

It runs in a virtual environment of its own, which need not have Treegraft.
"""

import shutil
import sys
from importlib.resources import files
from pathlib import Path

from machine.corpora import TextFileTextCorpus
from machine.translation.thot import ThotSmtModel, ThotSmtModelTrainer, ThotWordAlignmentModelType

ALIGNER = ThotWordAlignmentModelType.HMM


def sentences(treebank: str) -> list[list[str]]:
    found = []
    for block in Path(treebank).read_text(encoding="utf-8").strip().split("\n\n"):
        rows = (line.split("\t") for line in block.splitlines())
        found.append(["_".join(row[1].lower().split()) for row in rows if row[0].isdigit()])
    return found


def train(model: Path, source: str, target: str) -> None:
    shutil.copytree(str(files("machine") / "jobs" / "thot" / "thot-new-model"), model)
    sides = []
    for name, treebank in ("source", source), ("target", target):
        # The two sides are paired by the names of their files.
        text = model / name / "corpus.txt"
        text.parent.mkdir()
        text.write_text("".join(f"{' '.join(s)}\n" for s in sentences(treebank)), encoding="utf-8")
        sides.append(TextFileTextCorpus(text))
    with ThotSmtModelTrainer(ALIGNER, sides[0].align_rows(sides[1]), model / "smt.cfg") as trainer:
        trainer.train()
        trainer.save()


def translate(model: Path, treebank: str) -> None:
    with ThotSmtModel(ALIGNER, model / "smt.cfg") as translator:
        for words in sentences(treebank):
            print(*translator.translate(words).target_tokens)


if __name__ == "__main__":
    command, folder, *treebanks = sys.argv[1:]
    {"train": train, "translate": translate}[command](Path(folder), *treebanks)
