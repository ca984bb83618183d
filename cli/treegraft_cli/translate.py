from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated, Final, Literal, NamedTuple

from cyclopts import Parameter

from treegraft import InputError, Project
from treegraft.display import counted, json_line
from treegraft.entry.formats import (
    STANDARD_INPUT,
    BlankLine,
    Labels,
    write_tree,
    writing_in_parts,
)
from treegraft.entry.projects import (
    ALONE,
    Parses,
    PortableTranslator,
    Workers,
    conllu_of,
    find_project,
    hired,
    id_comments,
    read_rule_files,
    standalone,
    target_labels,
)
from treegraft.entry.translation import Translation, Translator, Unheeded, traced
from treegraft.events import Event, Notice, Watch
from treegraft.trees import Tree
from treegraft_cli.options import Jobs, ProjectFolder, Scheduler
from treegraft_cli.terminal import complain, near, progress, say, tell

_TRACE_BEGINS: Final = b'{"event": '
_SHARD: Final = 50


def translate(
    input: Annotated[Path, Parameter(allow_leading_hyphen=True)],
    /,
    *,
    rules: list[Path] | None = None,
    format: Literal["text", "tree", "conllu"] = "text",
    mark: bool = False,
    trace: Path | None = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    project: ProjectFolder = None,
) -> int:
    """Translate a treebank or plain text, a line a sentence.

    Example: `treegraft translate tr-dev.conllu > out.txt`

    Parameters
    ----------
    input
        A treebank, or plain text with a sentence a line (see `train-parser`).
        `-` is standard input.
    rules
        Use these rules instead of the project's. With them, no project is needed.
    format
        `tree` is the target tree in the DSyntS notation.
    mark
        Write `*` before each word that no rule translated, be it copied or guessed.
    trace
        Write every edge and decision to this file, as JSON Lines.
    """
    if rules and input == STANDARD_INPUT and input in rules:
        raise InputError("standard input cannot hold both the rules and the sentences")
    if mark and format != "text":
        raise InputError(f"--mark is for text: the format {format} marks untranslated words itself")
    if trace and _is_precious(trace):
        raise InputError("this file is there already and is not a trace: name another", trace)
    with hired(jobs, scheduler, _warn) as workers:
        with progress(quiet=True) as watch:
            if rules and not project and not find_project():
                written = read_rule_files(rules)
                opened = standalone(written.rules)
            else:
                opened = Project.open(project or ".", watch, workers)
                written = read_rule_files(rules, opened) if rules else opened.written_rules()
            trees = opened.read(input)
            portable = PortableTranslator(opened.settings, written.rules, opened.realiser)
        for error in written.errors:
            complain(error)
        if not written.rules and not written.errors:
            advice = f"See {', '.join(map(str, rules))}" if rules else "Run `treegraft induce`"
            tell(
                "warning: there are no rules, so nothing is translated, and function words may be "
                f"left out. {advice}"
            )
        if further := len(trees) - len(Parses(trees).firsts):
            repeated = counted(further, "tree")
            tell(f"warning: {repeated} with the previous one's sent_id: each gets a line")
        # A trace is written as it happens, so by this process.
        workers = ALONE if trace else workers.suited_to(len(trees))
        style = _Style(format, target_labels(opened) if format == "conllu" else Labels(), mark)
        with (
            _Trace.to(trace) as tracing,
            _outputs(portable, trees, style, workers, tracing) as said,
        ):
            shown = zip(trees, style.openings(trees), said, strict=True)
            warned: set[str] = set()
            faults = sum(_show(*each, style, tracing, warned) for each in shown)
    return 2 if faults or written.errors else 0


class _Style(NamedTuple):
    """How each translation is printed."""

    format: str
    labels: Labels
    mark: bool

    def openings(self, trees: Sequence[Tree | InputError]) -> list[str]:
        return id_comments([*map(_id, trees)]) if self.format == "conllu" else [""] * len(trees)

    def written(self, translation: Translation | None) -> str:
        """A sentence with no translation takes its room too, so the output stays in step."""
        if self.format == "conllu":
            return conllu_of(translation, self.labels)
        if translation is None:
            return "\n"
        text = translation.marked_text if self.mark else translation.text
        text = write_tree(translation.tree) if self.format == "tree" else text
        return text.replace("\n", " ") + "\n"


class _Output(NamedTuple):
    text: str
    written: str
    is_partial: bool
    is_cut_short: bool
    unheeded: Sequence[Unheeded]
    lost_negations: Sequence[str]


@contextmanager
def _outputs(
    portable: PortableTranslator,
    trees: Sequence[Tree | InputError],
    style: _Style,
    workers: Workers,
    tracing: _Trace,
) -> Iterator[Iterator[_Output | InputError]]:
    if workers is ALONE:
        watchers = (tracing.sentence(n, _id(tree)) for n, tree in enumerate(trees, 1))
        yield map(partial(_output, portable.translator, style), trees, watchers, strict=False)
        return
    shards = [trees[each.start : each.stop] for each in workers.shards(len(trees), _SHARD)]
    with workers.over(_shard, (portable, style), shards) as done:
        yield chain.from_iterable(done)


def _shard(
    common: tuple[PortableTranslator, _Style], trees: Sequence[Tree | InputError]
) -> list[_Output | InputError]:
    return [_output(common[0].translator, common[1], tree) for tree in trees]


def _output(
    translator: Translator, style: _Style, tree: Tree | InputError, watch: Watch = None
) -> _Output | InputError:
    if isinstance(tree, InputError):
        return tree
    try:
        translation = translator.translate(tree, watch)
    except InputError as error:
        return error
    cut_short = translation.transfer.derivation.over_edge_limit
    return _Output(
        translation.text,
        style.written(translation),
        translation.is_partial,
        cut_short,
        translation.realisation.unheeded,
        translation.lost_negations,
    )


def _show(
    tree: Tree | InputError,
    opening: str,
    output: _Output | InputError,
    style: _Style,
    tracing: _Trace,
    warned: set[str],
) -> bool:
    """Print one sentence's output, and say whether it has a fault."""
    if isinstance(output, _Output):
        if output.is_partial:
            why = "the search was cut short" if output.is_cut_short else "no derivation covers it"
            tell(f"warning: {_place(tree)}: {why}, so the output is partial")
        for word in output.lost_negations:
            tell(f"warning: {_place(tree)}: “{word}” is negative, and no rule translates that")
        for each in output.unheeded:
            if (kind := f"{each.attribute}={each.value} {each.reason}") not in warned:
                warned.add(kind)
                tell(f"warning: {_place(tree)}: {each}")
        tracing.write({"event": "output", "text": output.text})
        say(opening + output.written, end="")
        return False
    if not isinstance(output, BlankLine):
        complain(tree if isinstance(tree, InputError) else f"{_place(tree)}: {output}")
        tracing.write({"event": "error", "message": str(output)})
    say(opening + style.written(None), end="")
    return not isinstance(output, BlankLine)


def _id(tree: Tree | InputError) -> str | None:
    return getattr(tree, "sent_id", None)


def _warn(event: Event) -> None:
    if isinstance(event, Notice):
        tell(f"warning: {event.message}")


def _is_precious(path: Path) -> bool:
    """`--trace rules.xfer` is one slip from `--rules rules.xfer`."""
    if not path.is_file() or path.suffix.lower() == ".jsonl":
        return False
    with path.open("rb") as file:
        return not _TRACE_BEGINS.startswith(file.read(len(_TRACE_BEGINS)))


def _place(tree: Tree | InputError) -> str:
    return f"{near(Path(tree.path or ''))}:{tree.line}"


class _Trace:
    """Each line says which sentence of the input it is about, counting from 1."""

    def __init__(self, add: Callable[[bytes], None] | None):
        self._add = add
        self._number = 0

    @classmethod
    @contextmanager
    def to(cls, path: Path | None) -> Iterator[_Trace]:
        if path is None:
            yield cls(None)
        else:
            with writing_in_parts(path) as add:
                yield cls(add)

    def sentence(self, number: int, sent_id: str | None) -> Watch:
        self._number = number
        self.write({"event": "sentence", "sent_id": sent_id})
        return self._watch if self._add else None

    def _watch(self, event: Event) -> None:
        self.write(traced(event))

    def write(self, record: dict[str, object]) -> None:
        if self._add:
            line = json_line(record | {"sentence": self._number})
            self._add(f"{line}\n".encode(errors="backslashreplace"))
