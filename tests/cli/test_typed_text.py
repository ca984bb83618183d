import shutil
import sys
from contextlib import chdir
from importlib.resources import files
from unicodedata import normalize

import pytest

from commands import append, done, read, refusal, treegraft, write
from treegraft import Project

pytest.importorskip("ufal.udpipe")

DEMO = files("treegraft_cli") / "demo_data"
TYPED = "이 지도를 다시 보아라."
RULES = "@KO: 지도 [adp=를]\n@EN: map\n\n@KO: 보 [ending=아라]\n@EN: look\n"
# What UDPipe would refuse or mangle as it stands.
AWKWARD = """\
# sent_id = awkward
1-2	del	_	_	_	_	_	_	_	_
1	de	de	ADP	_	_	3	case	_	_
2	el	el	DET	_	_	3	det	_	_
3	Nueva York	_	PROPN	_	_	0	ROOT	_	_
4	_	_	_	_	sg|nom	0	root	_	_
5	#	#	SYM	_	Gloss=a=b	3	root	_	_

"""


@pytest.fixture(scope="module")
def _trained_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("typed")
    with chdir(folder):
        for language in "ko", "en":
            write(f"{language}.conllu", read(DEMO / "ko-en" / f"{language}-train.conllu") + AWKWARD)
        done("init ko.conllu en.conllu")
        write("rules.xfer", RULES)
        assert done("train-parser --passes 1").startswith("Wrote parser.udpipe")
    return folder


@pytest.fixture
def trained(here, _trained_once):
    shutil.copytree(_trained_once, here, dirs_exist_ok=True)


def test_korean_particles_and_endings_come_back(trained):
    project = Project.open()
    (typed,) = project.parse([normalize("NFD", TYPED)])
    gold = project.pairs[0].source
    assert typed.text == gold.text == TYPED
    assert [node.lexeme for node in typed.nodes] == [node.lexeme for node in gold.nodes]
    assert typed.nodes[0].attributes["adp"] == "를"
    assert typed.nodes[-1].attributes["ending"] == "아라"


def test_a_multi_word_token_is_split(trained):
    (typed,) = Project.open().parse(["del 지도를"])
    assert [word.form for word in typed.sentence.words] == ["de", "el", "지도를"]


def test_a_line_is_a_sentence(trained):
    odd = ["", f"{TYPED} {TYPED}", "# 지도를", "", "보기 (쪽 3)", "", "\x1b\u2295 _", "a " * 5001]
    write("in.txt", "\r\n".join([TYPED, *odd, TYPED]), "utf-16")
    ran = treegraft("translate in.txt")
    lines = ran.out.lower().splitlines()
    assert [bool(line) for line in lines] == [True, *map(bool, odd[:-1]), False, True]
    assert "map" in lines[0] and "look" in lines[0] and lines[-1] == lines[0]
    assert (ran.code, ran.err.count("\n")) == (2, 1)
    assert ran.err.startswith("error: in.txt:9: this sentence has 5,001 words")


def test_standard_input_and_a_model_named_in_the_settings(trained):
    shutil.move("parser.udpipe", "모델 1.udpipe")
    write("in.txt", TYPED)
    assert "train-parser" in refusal("translate in.txt")
    append("treegraft.toml", '[parse]\nmodel = "모델 1.udpipe"\n')
    assert "map" in done("translate - --format tree", stdin=TYPED.encode())


@pytest.mark.parametrize("kept", [0, 20, 100_000])
def test_a_damaged_model(trained, here, kept):
    model = here / "parser.udpipe"
    model.write_bytes(model.read_bytes()[:kept])
    write("in.txt", TYPED)
    assert refusal("translate in.txt") == "parser.udpipe: this is not a UDPipe 1 model"


def test_without_the_extra(induced, monkeypatch):
    monkeypatch.setitem(sys.modules, "ufal.udpipe", None)
    assert "pip install" in refusal("train-parser")


def test_trees_teach_no_parser_and_need_none(here):
    write("a.trees", "gato ( amod negro )\n")
    done("init a.trees a.trees")
    assert "CoNLL-U" in refusal("train-parser")
    assert done("translate -", stdin=b"gato\n").lower() == "gato\n"
