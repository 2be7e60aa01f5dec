"""`overhaul rank`."""

from overhaul.cli.options import Json, Scenario, Seed, StudyFile


def command(study: StudyFile, scenario: Scenario = None, seed: Seed = None, as_json: Json = False) -> None:
    """Rank items and failure modes by criticality."""
    from overhaul.analysis.rank import rank
    from overhaul.cli.output import progress_bar, show

    with progress_bar() as progress:
        result = rank(study, scenario=scenario, seed=seed, progress=progress)
    show(result, as_json)
