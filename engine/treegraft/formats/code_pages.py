"""What to tell a user whose file is not Unicode. A guess goes into a message and nowhere else."""

import re
from typing import Final

# charset-normalizer takes Spanish for cp1250 and Turkish for cp1252, and a user who followed
# that advice would get garbled words. For Latin script, each language's own letters do better.
_ALPHABETS: Final = (
    ("cp1252", "áéíóúüñ¿¡ªº"),
    ("cp1252", "àâæçéèêëîïôœùûü"),
    ("cp1252", "áàâãçéêíóôõú"),
    ("cp1252", "àèéìòùïç"),
    ("cp1252", "äöüßåæøé"),
    ("cp1254", "çğıİöşüâîû"),
    ("cp1250", "áčďéěíňóřšťúůýžľôä"),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1250", "ăâîşţ"),
    ("cp1252", "áðéíóúýþæö"),
)
_OTHER_SCRIPTS: Final = ("cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "big5")
_SAMPLE_WORDS: Final = 2000
_ACCENTED_RUN: Final = re.compile("[\x80-\u024f]+")


def advice(data: bytes) -> str:
    # The columns of a treebank would drown the few words that tell.
    words = [word for word in data.split() if not word.isascii()][:_SAMPLE_WORDS]
    page = _likely_code_page(b" ".join(words))
    if page is None:
        return "Save the file as UTF-8, or name its code page as `encoding` in treegraft.toml"
    example = words[0].decode(page, "replace")[:30]
    return (
        f"In {page} it would read {example!r}: if that is right, set "
        f'encoding = "{page}" in treegraft.toml, or save the file as UTF-8'
    )


def is_garbled(text: str) -> bool:
    """Whether another script was read as Latin, which gives whole words of accents: `ÇÐ±³`."""
    runs = [len(run) for run in _ACCENTED_RUN.findall(text)]
    return 2 * sum(length for length in runs if length >= 4) > sum(runs)


def _likely_code_page(sample: bytes) -> str | None:
    if not is_garbled(sample.decode("latin-1")):
        return max(_ALPHABETS, key=lambda alphabet: _fit(sample, *alphabet))[0]
    # Chinese and Japanese read as Korean give many Hanja, which Korean text seldom has.
    korean = [char for char in sample.decode("euc_kr", "replace") if char >= "\u0250"]
    if sum("가" <= char <= "힣" for char in korean) > 0.9 * len(korean):
        return "cp949"

    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=list(_OTHER_SCRIPTS)).best()
    return match.encoding if match else None


def _fit(sample: bytes, page: str, letters: str) -> float:
    text = sample.decode(page, "replace")
    known = sum(text.count(letter) for letter in {*letters, *letters.upper()} if letter > "\x7f")
    # A few foreign names must not outvote the commonest code page.
    return known * 1.1 if page == "cp1252" else known
