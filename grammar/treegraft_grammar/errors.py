"""The exception for text that is not a rule or a pattern."""

from treegraft_grammar.document import Diagnostic, Fix, Related, Severity
from treegraft_grammar.model import Span


class ParseError(ValueError):
    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic

    def __str__(self) -> str:
        return self.diagnostic.message


def refusal(
    message: str,
    span: Span,
    code: str = "syntax",
    *,
    related: Related | None = None,
    fix: Fix | None = None,
) -> ParseError:
    return ParseError(
        Diagnostic(
            code,
            Severity.ERROR,
            message,
            span,
            (related,) if related else (),
            (fix,) if fix else (),
        )
    )
