"""The `# sent_id = …` lines that head a sentence in CoNLL-U and in `.trees` files."""

import re
from typing import Final

# UD 1 wrote `# sent_id 12`. Text needs its `=`: `# text in Spanish` is a remark.
_COMMENT: Final = re.compile(
    r"#\s*(?:(sent_id|parallel_id|text)\s*=|(sent_id)\s+(?=\S+\s*$))(.*)", re.DOTALL
)


def read_comment(line: str) -> tuple[str, str] | None:
    """The key and value of an id or of the text. Other comments may hold a translation."""
    match = _COMMENT.match(line)
    return (match[1] or match[2], match[3].strip()) if match else None


def write_comments(**values: str | None) -> list[str]:
    return [
        f"# {key} = {' '.join(value.splitlines())}"
        for key, value in values.items()
        if value is not None
    ]
