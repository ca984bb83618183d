from concurrent.futures import ThreadPoolExecutor

import pytest

from commands import CROSSED, read, with_cycle, write, write_corpus
from treegraft import InputError, Project
from treegraft.project.pins import Pins
from treegraft_grammar.parser import parse_rule


@pytest.fixture
def project(tmp_path):
    write_corpus(tmp_path)
    sides = tmp_path / "es-train.conllu", tmp_path / "en-train.conllu"
    return Project.init(tmp_path, *sides, links=tmp_path / "train.align")


def test_a_corpus_edited_under_an_open_project_does_not_poison_the_cache(project):
    write(project.folder / "train.align", CROSSED)
    assert project.links[0] == {0: 0, 1: 1, 2: 2}
    assert Project.open(project.folder).links[0] == {0: 2, 1: 1, 2: 0}


def test_translate_raises_at_a_bad_sentence_and_read_does_not(project):
    path = project.folder / "es-test.conllu"
    write(path, with_cycle(read(path)))
    assert [isinstance(tree, InputError) for tree in project.read(path)] == [True, *[False] * 3]
    with pytest.raises(InputError, match=r"es-test\.conllu:4: "):
        project.translate(path)


def test_an_unknown_method_is_an_input_error(project, tmp_path):
    source = project.settings.corpus.source
    with pytest.raises(InputError, match="lavoie"):
        Project.init(tmp_path / "other", source, source, method="moses")


def test_pins_made_during_an_induction_are_all_kept(project):
    def pin(number):
        Pins(project.rules_path).pin(parse_rule(f"@ES: a{number}\n@EN: b"))

    with ThreadPoolExecutor(4) as pool:
        induction = pool.submit(project.induce)
        list(pool.map(pin, range(9)))
    assert induction.result().pairs == 16
    assert len(project.user_rules()) == 9
