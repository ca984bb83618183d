from pathlib import Path

from treegraft import Project
from treegraft.formats.text import edit_text, read_text
from treegraft.project.project import find_project
from treegraft.project.rule_files import errors_in
from treegraft_cli.options import ProjectFolder
from treegraft_cli.terminal import complain, near, say
from treegraft_grammar.formatter import format_text
from treegraft_grammar.parser import parse_rules


def fmt(*files: Path, check: bool = False, project: ProjectFolder = None) -> int:
    """Format rule files in place.

    Example: `treegraft fmt --check rules.xfer`

    Parameters
    ----------
    files
        By default, the project's rules.xfer.
    check
        Change nothing, and exit with 1 if a file would change.
    """
    opened = Project.open(project or ".") if project or not files or find_project() else None
    encoding = opened.settings.encoding if opened else None
    code = 0
    for path in files or ([opened.rules_path] if opened else []):
        text = read_text(path, encoding)
        for error in errors_in(parse_rules(text).diagnostics, path):
            complain(error)
            code = 2
        if check and format_text(text) != text:
            say(f"{near(path)} would be reformatted")
            code = code or 1
        elif not check and edit_text(path, format_text, encoding):
            say(f"Formatted {near(path)}")
    return code
