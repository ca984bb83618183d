import re
from pathlib import Path

from treegraft_grammar.parser import parse_rules

PAGE = Path(__file__).resolve().parents[2] / "docs" / "rule-language.md"


def test_each_example_in_the_manual_is_one_sound_rule():
    examples = re.findall(r"```xfer\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    for example in examples:
        parsed = parse_rules(example)
        assert (len(parsed.entries), parsed.diagnostics) == (1, ()), example
