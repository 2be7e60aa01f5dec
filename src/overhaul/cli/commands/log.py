"""`overhaul log`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from overhaul.cli.log_options import with_log_options
from overhaul.cli.options import Json


@with_log_options
def command(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="One or more exports, or a study.", show_default=False),
    ],
    as_json: Json = False,
    *,
    log_options: dict[str, Any],
) -> None:
    """Read a maintenance log: its bad actors, and what was set aside."""
    from overhaul.analysis.log import log
    from overhaul.cli.output import progress_bar, show

    with progress_bar() as progress:
        result = log(files, progress=progress, **log_options)
    show(result, as_json)
