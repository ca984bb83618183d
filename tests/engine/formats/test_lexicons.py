"""LIFT, Toolbox, Apertium's .dix and TEI. The samples are model-written."""

import pytest

from treegraft.errors import InputError
from treegraft.formats.dictionary import read_dictionary, read_lexicon

LIFT = """\
<?xml version="1.0" encoding="UTF-8"?>
<lift version="0.13">
<entry id="a">
  <lexical-unit><form lang="es"><text>caz</text></form></lexical-unit>
  <citation><form lang="es"><text>ca<span class="b">z</span>ar</text></form></citation>
  <sense><grammatical-info value="Transitive verb"/>
    <gloss lang="fr"><text>chasser</text></gloss><gloss lang="en"><text>to hunt</text></gloss>
    <example><form lang="es"><text>Cazo.</text></form></example>
    <subsense><gloss lang="en"><text>track.down.PFV</text></gloss></subsense>
  </sense>
  <sense><definition><form lang="en"><text>to catch; to get with some luck.</text></form>
  </definition></sense>
</entry>
<entry id="b"><lexical-unit><form lang="es"><text>-s</text></form></lexical-unit>
  <trait name="morph-type" value="suffix"/>
  <sense><gloss lang="en"><text>plural</text></gloss></sense></entry>
<entry id="c"><lexical-unit><form lang="es"><text>yo</text></form></lexical-unit>
  <sense><gloss lang="en"><text>1SG</text></gloss></sense></entry>
<entry id="d" dateDeleted="2020-01-01"><lexical-unit><form lang="es"><text>ir</text></form>
  </lexical-unit><sense><gloss lang="en"><text>go</text></gloss></sense></entry>
</lift>
"""
TOOLBOX = r"""\_sh v3.0  400  MDF 4.0

\lx caz
\lc cazar
\ps vt
\sn 1
\ge hunt ; track_down
\gn chasser
\xe a hunt, for
example
\sn 2
\de to |fv{catch}
\ps n
\ge hunt
\se caza mayor
\ge big
game
\ps n

\lx -s
\ps suffix
\ge plural

\lx yo
\ps pro
\ge 1SG
"""
DIX = """\
<?xml version="1.0" encoding="UTF-8"?>
<dictionary>
<pardefs><pardef n="o_a">
  <e><p><l>o<s n="adj"/><s n="m"/></l><r><s n="adj"/></r></p></e>
  <e r="LR"><p><l>o<s n="adj"/><s n="f"/></l><r><s n="adj"/></r></p></e>
</pardef></pardefs>
<section id="main" type="standard">
  <e w="2"><p><l>zorro<s n="n"/></l><r>vixen<s n="n"/></r></p></e>
  <e><p><l>zorro<s n="n"/><s n="m"/></l><r>fox<s n="n"/></r></p></e>
  <e r="LR"><p><l>echar<g><b/>de<b/>menos</g><s n="vblex"/></l><r>miss<s n="vblex"/></r></p></e>
  <e r="RL"><p><l>can<s n="n"/></l><r>hound<s n="n"/></r></p></e>
  <e><p><l>astut</l><r>sly</r></p><par n="o_a"/></e>
  <e><i>AT&amp;T<s n="np"/></i></e>
  <e><p><l>hambre<s n="n"/></l><r>hungry<s n="adj"/></r></p></e>
  <e i="yes"><p><l>gato<s n="n"/></l><r>jack<s n="n"/></r></p></e>
  <e><re>[0-9]+</re><i><s n="num"/></i></e>
  <e><p><l>yo<s n="prn"/></l><r>prpers<s n="prn"/><s n="p1"/></r></p></e>
  <!-- <e><p><l>ir<s n="vblex"/></l><r>go<s n="vblex"/></r></p></e> -->
</section>
</dictionary>
"""
TEI = """\
<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/>
<text><body>
<entry><form><orth>zorro</orth><orth>raposo</orth><form type="infl"><orth>zorros</orth></form>
  </form><gramGrp><pos>n</pos></gramGrp>
  <sense><cit type="trans" xml:lang="en"><quote>fox <note>animal</note></quote></cit>
    <cit type="example"><quote>un zorro</quote><cit type="trans"><quote>a fox</quote></cit></cit>
  </sense>
  <re><form><orth>zorrear</orth></form><gramGrp><gram type="pos">verb</gram></gramGrp>
    <sense><sense><cit type="trans"><quote>to prowl</quote></cit></sense></sense></re>
</entry>
<entry><form><orth>ir</orth></form><trans><tr>go</tr><tr>leave</tr></trans></entry>
</body></text></TEI>
"""
XML = {"w.lift": LIFT, "w.dix": DIX, "w.tei": TEI}


@pytest.fixture
def read(tmp_path):
    def read(text, name="words", languages=None, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        entries = read_dictionary(tmp_path / name, languages=languages)
        return [" / ".join(filter(None, entry)) for entry in entries]

    return read


def test_lift(read):
    assert read(LIFT) == [
        "cazar / hunt / VERB",
        "cazar / track down / VERB",
        "cazar / catch / VERB",
    ]
    assert read(LIFT, languages=("es", "French")) == ["cazar / chasser / VERB"]
    assert read(LIFT, languages=("en", "es"))[0] == "hunt / cazar / VERB"


def test_toolbox(read):
    assert read(TOOLBOX) == [
        *("cazar / hunt / VERB", "cazar / track down / VERB", "cazar / catch / VERB"),
        *("cazar / hunt / NOUN", "caza mayor / big game / NOUN"),
    ]


def test_the_standard_format_of_fieldworks(read):
    text = "\\lx zorro\n\\sn 1\n\\ps_Eng Noun\n\\g_Eng fox\n\\g_Fra renard\n"
    assert read(text) == ["zorro / fox / NOUN"]
    assert read(text, languages=("es", "fr")) == ["zorro / renard / NOUN"]


def test_dix_in_each_direction(read):
    assert read(DIX) == [
        *("zorro / fox / NOUN", "echar de menos / miss / VERB", "astuto / sly / ADJ"),
        *("AT&T / AT&T / PROPN", "hambre / hungry", "zorro / vixen / NOUN"),
    ]
    assert read(DIX, "apertium-spa-eng.spa-eng.dix", ("en", "es")) == [
        *("fox / zorro / NOUN", "hound / can / NOUN", "sly / astuto / ADJ"),
        *("AT&T / AT&T / PROPN", "hungry / hambre", "vixen / zorro / NOUN"),
    ]


def test_tei(read):
    assert read(TEI) == [
        *("zorro / fox / NOUN", "raposo / fox / NOUN", "zorrear / prowl / VERB"),
        *("ir / go", "ir / leave"),
    ]


@pytest.mark.parametrize("text", XML.values(), ids=XML)
def test_xml_as_other_programs_save_it(read, text):
    text = text.replace("zorro", "zorrón").replace("hunt", "hünt")
    expected = read(text)
    assert read(text.replace("\n", "\r\n"), encoding="utf-16") == expected
    assert read(text.replace("UTF-8", "ISO-8859-1"), encoding="latin-1") == expected
    assert read(text.replace("\n", "").replace("ó", "o&#x301;")) == expected


@pytest.mark.parametrize("text", XML.values(), ids=XML)
def test_entities_are_refused(read, text):
    with pytest.raises(InputError, match="entity declarations") as caught:
        read(text.replace("?>", '?>\n<!DOCTYPE a [<!ENTITY b "c">]>', 1))
    assert caught.value.line == 2


@pytest.mark.parametrize("text", XML.values(), ids=XML)
def test_a_file_that_is_cut_short_is_refused(read, text):
    for end in range(100, len(text) - 3, 17):
        with pytest.raises(InputError):
            read(text[:end])


@pytest.mark.parametrize(
    ("text", "word", "tag"), [(LIFT, "to hunt", "span"), (DIX, "sly", "g"), (TEI, "leave", "hi")]
)
def test_deep_nesting_is_no_trouble(read, text, word, tag):
    assert read(text.replace(word, f"<{tag}>" * 5000 + word + f"</{tag}>" * 5000)) == read(text)


def doubling(entries):
    """A .dix in which each paradigm holds the last one twice."""
    pardefs = [f'<pardef n="0">{entries}</pardef>']
    pardefs += [
        f'<pardef n="{n + 1}"><e>{f"<par n={str(n)!r}/>" * 2}</e></pardef>' for n in range(40)
    ]
    return f"<dictionary><pardefs>{''.join(pardefs)}</pardefs></dictionary>"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (LIFT.replace("to hunt", "hunt & kill"), 7, "&amp;"),
        (DIX.replace('<par n="o_a"/>', '<par n="x"/>'), 12, "'x' is not defined"),
        (DIX.replace('r="RL"', 'r="both"'), 11, '"LR" or "RL"'),
        (DIX.replace('<r>hound<s n="n"/></r>', ""), 11, "one <l> and one <r>"),
        (doubling("<e><i>a</i></e><e><i>b</i></e>"), 1, "more than 1,000 forms"),
        (doubling("<e><i>a</i></e>"), 1, "too long"),
        (
            '<dictionary><section><e><p><l>a</l><r>a<s n="n"/></r></p></e></section></dictionary>',
            None,
            "monolingual",
        ),
        ("<lift></lift>", None, "LIFT file has no word"),
        ("\\lx zorro\n\\ps n\n", None, "Toolbox file has no word"),
        ("\\ref 1\n\\tx un zorro\n\\ge a fox\n", None, "no .lx"),
    ],
    ids=range(10),
)
def test_faults_are_named(read, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("name", "senses", "entries", "entry"),
    [
        ("lift/apalai.lift", 137, 87, ("arimi", "spider monkey", "NOUN")),
        ("mdf/wersing.sfm", 1618, 1640, ("learam", "family member", "NOUN")),
        ("tei/tur-eng.tei", 1091, 1614, ("köprü", "bridge", None)),
        ("dix/apertium-fra-eng.fra-eng.dix", 16567, 14983, ("jusqu'à", "up to", "ADP")),
    ],
)
def test_real_lexicons(data, name, senses, entries, entry):
    """Each count was held against another reading of the file.

    LIFT: ElementTree finds 105 pairs outside affixes, of which 18 are grammatical labels.
    Toolbox: a plain split of the glosses finds 1,579 pairs of words, and we 1,621. The difference
    is short definitions, labels and remarks.
    TEI: ElementTree finds the same pairs.
    Apertium: `lt-expand` gives the same pairs of words, and 17 with a pattern, `prpers` or an empty
    side. In reverse there are 14,990 entries, and 16 such.
    """
    if not (path := data / "lexicons" / name).exists():
        pytest.skip("the treebanks' folder has no lexicons")
    lexicon, found = read_lexicon(path), read_dictionary(path)
    assert len(lexicon.senses) + lexicon.omitted.total() == senses
    assert len(found) == entries
    assert entry in found
