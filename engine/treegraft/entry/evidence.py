"""What the corpus says of a rule, and the findings for a file."""

from treegraft.evidence import diagnostics
from treegraft.evidence.concordance import Concordance, CorpusExample
from treegraft.evidence.diagnostics import without_echoes
from treegraft.evidence.evidence import Evidence
from treegraft.evidence.explanation import Explanation, MatchOutcome, advantage, explain, fate_of
from treegraft.evidence.quotations import Quotation, WordLocation, quote_nodes
from treegraft.evidence.results import Comparison, Effect, PairChange, Usage
from treegraft.evidence.unknown import folded_attributes, written_attribute
from treegraft.evidence.vocabulary import FrequencyList, ItemCount
from treegraft.evidence.wording import listed, times
from treegraft.project.check import (
    check,
    is_rule_file,
    project_files,
    stale_rules,
    syntax_diagnostics,
)
from treegraft.project.report import Report, SentenceReport, report
