"""The ledger: every candidate that reached the filter, in SQLite."""

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, astuple, dataclass
from functools import partial
from itertools import islice, starmap
from pathlib import Path, PurePath
from typing import Any, Final, NamedTuple
from urllib.parse import quote

from treegraft.errors import InputError
from treegraft.formats.files_in_use import replace_when_free, wait_until_free
from treegraft.formats.temporary_files import temporary_beside
from treegraft.induce.contrastive.contents import Illustration, Listing, Section
from treegraft.induce.counts import Counts
from treegraft.induce.judgements import Judgement, Pruning, Reason
from treegraft.project.ledger_checksum import is_intact, write_checksum
from treegraft.project.ledger_index import Indexer, outline
from treegraft.transfer.bundles import Bundles
from treegraft_grammar.identity import identity
from treegraft_grammar.model import MatchMode, Notation, Rule
from treegraft_grammar.printer import print_pattern

_VERSION: Final = 3
_ONE_ROUND: Final = 2
"""The version before there were rounds, pruning and sections. It is still read."""
_BATCH: Final = 500
_KIB_IN_MEMORY: Final = 64 * 1024
_SCHEMA: Final = f"""
PRAGMA user_version = {_VERSION};
PRAGMA journal_mode = OFF;
CREATE TABLE summary (json TEXT);
CREATE TABLE judgements (
    rank INTEGER PRIMARY KEY, source TEXT, target TEXT, kind TEXT,
    c1 INT, c2 INT, c12 INT, n INT, matches INT, agreeing INT,
    llr REAL, specificity INT, weight REAL, reason TEXT, errors INT, gain INT,
    improved INT, harmed INT, named TEXT, mode TEXT, frequency INT, notation TEXT, outline INT
);
CREATE TABLE rounds (json TEXT);
CREATE TABLE prunings (
    rank INT, step INTEGER PRIMARY KEY, after INT, reason TEXT,
    errors INT, gain INT, improved INT, harmed INT, named TEXT
);
CREATE TABLE listings (
    rank INTEGER PRIMARY KEY, position INT, section TEXT, topic TEXT, support TEXT, general INT,
    illustration TEXT
);
CREATE TABLE kinds (name TEXT);
CREATE TABLE columns (name TEXT PRIMARY KEY, numbers BLOB);
CREATE TABLE terms (name TEXT, value TEXT, patterns BLOB);
"""
_INDEXES: Final = """
CREATE INDEX by_outline ON judgements (outline);
CREATE INDEX by_name ON terms (name, value);
CREATE INDEX by_value ON terms (value);
"""


@dataclass(frozen=True, slots=True)
class Summary:
    """One induction, in figures, with what is needed to replay it."""

    checksum: str
    """As in the header of the `induced.xfer` that it wrote."""
    pairs: int
    candidates: int
    rules: int
    """Those accepted, dictionary entries included."""
    dictionary_entries: int
    too_rare: int
    redundant: int
    baseline_errors: int
    errors: int
    user_rules: str
    """The text that `rules.xfer` had."""


class Rounds(NamedTuple):
    """How the filter went through the candidates, which a replay must know."""

    ends: Sequence[int] = ()
    """The last rank of each round."""
    bundles: Bundles | None = None
    """None if the rules know no bundles and no folded words."""
    prunings: Sequence[Pruning] = ()


@contextmanager
def new_ledger(
    path: Path,
    summary: Summary,
    judgements: Iterable[Judgement],
    rounds: Rounds | None = None,
    listings: Iterable[Listing] = (),
) -> Iterator[None]:
    """Write the ledger aside. It replaces the old one if the `with` block ends well."""
    cleaning, rounds = ExitStack(), rounds or Rounds()
    draft = cleaning.enter_context(temporary_beside(path))
    try:
        with closing(sqlite3.connect(draft)) as database:
            database.executescript(_SCHEMA)
            database.execute("INSERT INTO summary VALUES (?)", [json.dumps(asdict(summary))])
            database.execute("INSERT INTO rounds VALUES (?)", [json.dumps(rounds[:2])])
            database.executemany(
                f"INSERT INTO prunings VALUES ({','.join('?' * 9)})",
                ((*astuple(p)[:-2], json.dumps([p.better, p.worse])) for p in rounds.prunings),
            )
            index = Indexer()
            rows = (_row(judgement, index.add(judgement)) for judgement in judgements)
            database.executemany(f"INSERT INTO judgements VALUES ({','.join('?' * 23)})", rows)
            database.executemany("INSERT INTO kinds VALUES (?)", zip(index.kinds))
            database.executemany("INSERT INTO columns VALUES (?, ?)", index.columns())
            database.executemany("INSERT INTO terms VALUES (?, ?, ?)", index.postings())
            listed = starmap(_listing_row, enumerate(listings))
            database.executemany("INSERT INTO listings VALUES (?, ?, ?, ?, ?, ?, ?)", listed)
            database.executescript(_INDEXES)
            database.commit()
        write_checksum(draft)
        # Before the block writes the rules, which must not be left with the old ledger.
        wait_until_free(path)
        yield
        replace_when_free(draft, path)
    except (sqlite3.Error, OSError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be written: {reason}", path) from None
    finally:
        cleaning.close()


def _address(path: PurePath) -> str:
    """SQLite refuses the host that `as_uri` gives a network share, so the path is quoted whole."""
    return f"file:{quote(os.fsencode(path), safe='')}?mode=ro&immutable=1"


def _private_copy(path: Path) -> sqlite3.Connection:
    """The file itself is not kept open: on Windows, the next induction could not replace it.

    SQLite keeps a nameless database in memory, and its overflow in a file that vanishes with it.
    """
    # With its cache of statements, Python lets two threads run the same one, and mixes their rows.
    connect = partial(sqlite3.connect, check_same_thread=False, cached_statements=0)
    original, copy = connect(_address(path), uri=True), connect("")
    try:
        copy.execute(f"PRAGMA cache_size = -{_KIB_IN_MEMORY}")
        original.backup(copy)
    except sqlite3.Error:  # No room for it, or damage, which reading will report.
        copy.close()
        return original
    original.close()
    return copy


class Ledger:
    """A ledger, open for reading from any thread. A later induction does not change it."""

    def __init__(self, path: Path):
        self.path = path
        if not path.is_file():
            raise InputError("there is no ledger yet: run `treegraft induce`")
        with self._reading():
            if not is_intact(path):
                raise ValueError
            self._database = _private_copy(path)
            self._database.execute("PRAGMA trusted_schema = OFF")
            (version,) = self._values("PRAGMA user_version")
            if version not in (_ONE_ROUND, _VERSION):
                raise ValueError
            (written,) = self._database.execute("SELECT json FROM summary").fetchone()
            self.summary = Summary(**json.loads(written))
            self.rounds = self._read_rounds() if version == _VERSION else Rounds()
            self._has_listings = version == _VERSION
        self._prunings = {pruning.rank: pruning for pruning in self.rounds.prunings}

    def _read_rounds(self) -> Rounds:
        (written,) = self._values("SELECT json FROM rounds")
        ends, bundles = json.loads(written)
        rows = self._database.execute("SELECT * FROM prunings ORDER BY step")
        named = None if bundles is None else tuple(map(tuple, bundles))
        return Rounds(ends, named, [*map(_pruning, rows)])

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error, ValueError, TypeError:
            message = "this ledger is damaged or of another version: run `treegraft induce`"
            raise InputError(message, self.path) from None

    def close(self) -> None:
        self._database.close()

    def __len__(self) -> int:
        return self.summary.candidates

    def __iter__(self) -> Iterator[Judgement]:
        return self._where("1")

    def at(self, rank: int) -> Judgement | None:
        return next(self._where("rank = ?", rank), None)

    def rows(self, ranks: Iterable[int]) -> Iterator[Judgement]:
        """The judgements with these ranks, in the order given."""
        ranks = iter(ranks)
        while batch := [int(rank) for rank in islice(ranks, _BATCH)]:
            found = self._where(f"rank IN ({','.join('?' * len(batch))})", *batch)
            by_rank = {judgement.rank: judgement for judgement in found}
            yield from (by_rank[rank] for rank in batch if rank in by_rank)

    def find(self, rule: Rule) -> Judgement | None:
        """The candidate with this rule's identity, however the rule is written."""
        wanted = identity(rule)
        texts = print_pattern(rule.source), print_pattern(rule.target)
        alike = list(self._where("outline = ?", outline(*texts)))
        alike.sort(key=lambda found: (found.source, found.target) != texts)
        return next((found for found in alike if identity(found.rule()) == wanted), None)

    def spelled(self, source: str, target: str) -> Judgement | None:
        """The candidate whose patterns are printed just so. Much quicker than `find`."""
        condition = "outline = ? AND source = ? AND target = ?"
        return next(self._where(condition, outline(source, target), source, target), None)

    def listing(self, rank: int) -> Listing | None:
        """An accepted rule's place in `induced.xfer`, if that has sections."""
        if not self._has_listings:
            return None
        with self._reading():
            rows = self._database.execute("SELECT * FROM listings WHERE rank = ?", [rank])
            return next(map(_listing, rows), None)

    def sections(self) -> dict[Section, list[int]]:
        """The ranks of each section's rules, all in the order of `induced.xfer`."""
        if not self._has_listings:
            return {}
        found: dict[str, list[int]] = {}
        with self._reading():
            query = "SELECT section, rank FROM listings ORDER BY position"
            for section, rank in self._database.execute(query):
                found.setdefault(section, []).append(rank)
            return {Section(section): ranks for section, ranks in found.items()}

    def kinds(self) -> list[str]:
        """In the order by which the column `kind` numbers them."""
        return self._values("SELECT name FROM kinds ORDER BY rowid")

    def column(self, name: str) -> bytes:
        """One of `ledger_index.COLUMNS`, as little-endian 32-bit integers."""
        return b"".join(self._values("SELECT numbers FROM columns WHERE name = ?", name))

    def frequencies(self) -> list[int]:
        """By rank, with 0 for a rule that has none."""
        return self._values("SELECT IFNULL(frequency, 0) FROM judgements ORDER BY rank")

    def patterns_with(self, name: str | None = None, value: str | None = None) -> bytes:
        """The numbers of the patterns with an attribute or relation of this name and value."""
        given = {key: text for key, text in (("name", name), ("value", value)) if text is not None}
        condition = " AND ".join(f"{key} = ?" for key in given) or "1"
        query = f"SELECT patterns FROM terms WHERE {condition}"
        return b"".join(self._values(query, *(text.casefold() for text in given.values())))

    def _values(self, query: str, *values: object) -> list[Any]:
        with self._reading():
            return [value for (value,) in self._database.execute(query, values)]

    def _where(self, condition: str, *values: object) -> Iterator[Judgement]:
        with self._reading():
            query = f"SELECT * FROM judgements WHERE {condition} ORDER BY rank"
            for row in self._database.execute(query, values):
                yield _judgement(row, self._prunings.get(row[0]))


def _row(j: Judgement, outline: int) -> tuple[Any, ...]:
    named = j.better, j.worse, j.done_by
    return (
        *(j.rank, j.source, j.target, j.kind, *j.counts, j.log_likelihood, j.specificity),
        *(j.weight, j.reason.value, j.errors, j.gain, j.improved, j.harmed),
        json.dumps(named) if any(named) else None,
        *(j.match.value, j.frequency, j.notation.value, outline),
    )


def _listing_row(position: int, listing: Listing) -> tuple[Any, ...]:
    rank, section, group, support, general, illustration = listing
    quoted = illustration and json.dumps(illustration)
    return rank, position, section.value, group, support, general, quoted


def _listing(row: tuple[Any, ...]) -> Listing:
    rank, _, section, group, support, general, quoted = row
    illustration = quoted and Illustration(*json.loads(quoted))
    return Listing(rank, Section(section), group, support, general, illustration)


def _pruning(row: tuple[Any, ...]) -> Pruning:
    rank, step, after, reason, errors, gain, improved, harmed, named = row
    better, worse = map(tuple, json.loads(named))
    return Pruning(rank, step, after, Reason(reason), errors, gain, improved, harmed, better, worse)


def _judgement(row: tuple[Any, ...], pruning: Pruning | None) -> Judgement:
    llr, specificity, weight, reason, errors, gain, improved, harmed = row[10:18]
    named, mode, frequency, notation = row[18:22]
    better, worse, done_by = map(tuple, json.loads(named or "[[], [], []]"))
    rank, source, target, kind = row[:4]
    return Judgement(
        rank, source, target, kind, Counts(*row[4:10]), llr, specificity, weight, Reason(reason),
        errors, gain, improved, harmed, better, worse, done_by,
        MatchMode(mode), frequency, Notation(notation), pruning,
    )  # fmt: skip
