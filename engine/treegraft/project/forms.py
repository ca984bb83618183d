"""A project's table of forms: holding it against the treebank, and adding a row."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Final

from treegraft.display import counted
from treegraft.formats.forms import FormRow, append_form, described
from treegraft.formats.text import edit_text
from treegraft.project.settings import Settings
from treegraft.realise.form_table import UNMARKED
from treegraft.realise.realiser import Realiser
from treegraft_grammar.model import CLASS

FORMS_FILE: Final = "forms.tsv"
_WARNINGS: Final = 5


def warn_of_strange_rows(
    rows: Sequence[FormRow], realiser: Realiser, path: Path, warn: Callable[[str], None]
) -> None:
    """A feature that the target treebank lacks is most often a slip. UniMorph's files have many."""
    inflection = realiser.inflection
    known = inflection.known_features() | {f"{CLASS}={name}" for name in inflection.forms}
    lines: dict[str, list[int]] = {}
    for row in rows:
        if (said := described(row.features)) and not said.is_unimorph:
            for name, value in (
                *((CLASS, each) for each in said.classes),
                *said.readings[0].items(),
            ):
                if UNMARKED.get(name) != value and f"{name}={value}" not in known:
                    lines.setdefault(f"{name}={value}", []).append(row.line)
    for feature, found in list(lines.items())[:_WARNINGS]:
        meant = [each for each in known if each.lower() == feature.lower()]
        meant += get_close_matches(feature, sorted(known), 1, cutoff=0.8)
        warn(
            f"{path}:{found[0]}: no word of the target treebank has {feature}, so only a rule can "
            f"ask for it ({counted(len(found), 'row')})"
            + (f". Did you mean {meant[0]}?" if meant else "")
        )


def add_row(settings: Settings, settings_path: Path, row: FormRow) -> Path:
    """Append it to the table, whose path is returned. A project without one gets one."""
    import tomlkit

    def with_setting(text: str) -> str:
        document = tomlkit.parse(text)
        document["corpus"].setdefault("forms", FORMS_FILE)
        return tomlkit.dumps(document)

    path = settings.corpus.forms or settings_path.parent / FORMS_FILE
    append_form(path, row, settings.encoding)
    if settings.corpus.forms is None:
        edit_text(settings_path, with_setting, settings.encoding)
    return path
