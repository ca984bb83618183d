"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

type ProjectFolder = Annotated[
    Path | None,
    Parameter(help="The project's folder. By default, the nearest one with a treegraft.toml."),
]
type Jobs = Annotated[
    int | None,
    Parameter(
        help="How many processes to use. By default, one for each core if the work is large."
    ),
]
type Scheduler = Annotated[
    str | None,
    Parameter(help="Use the workers of the Dask scheduler at this address, as tcp://HOST:PORT."),
]
