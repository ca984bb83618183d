"""How a typed correction is split into the target treebank's words."""

from treebanks import sentence
from treegraft.advice.analyses import Analyser
from treegraft.corpus import AlignedCorpus
from treegraft.deepen import deepen
from treegraft.trees import Pair


def test_a_particle_is_split_from_its_host_as_in_the_output_or_the_treebank():
    target = deepen(sentence("집을/집/NOUN/2/obj//MSeg=집-을 본다//VERB/0/root"))
    analyser = Analyser(AlignedCorpus([Pair("1", target, target)], [{}]))
    output = sentence("돈//NOUN/3/obl +과//ADP/1/case 산다//VERB/0/root")
    words = analyser.words("돈과 집을 돈을 마을 산다", output)
    assert words == ["돈", "과", "집", "을", "돈", "을", "마을", "산다"]
