"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, TypeAlias

from cyclopts import Parameter

ProjectFolder: TypeAlias = Annotated[
    Path | None,
    Parameter(help="The project's folder. By default, the nearest one with a treegraft.toml."),
]
