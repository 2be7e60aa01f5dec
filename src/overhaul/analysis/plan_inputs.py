"""What a plan takes from a study beside the plant: its diagram, and the evidence of its logs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from overhaul.errors import FieldError, below, suggest
from overhaul.planning.cases import ANY_FAILURE, cases_of
from overhaul.planning.decide import Side
from overhaul.planning.diagram import built_in, completed
from overhaul.planning.items import Evidence, LifeEvidence, LoggedWork, items_of
from overhaul.plant import Plant
from overhaul.plant.planning import Diagram
from overhaul.study import Study
from overhaul.study.document import read_document
from overhaul.study.loading import read_text
from overhaul.study.settings import StudySettings
from overhaul.study.validation import validated

if TYPE_CHECKING:
    from overhaul.life.model import LifeModel
    from overhaul.records import Item as LoggedItem

_FEWEST_REGULAR_JOBS = 3
_LEAST_COVER = 0.5
"""Jobs are regular if, at their usual gap, they would span this share of the log."""
_WEAR = {
    True: "Wear-out is shown.",
    False: "No wear-out is shown.",
    None: "The failures are too few to tell whether age matters.",
}
_TRENDS = {"worsening": "Failures come more and more often.", "improving": "Failures are becoming rarer."}


def diagram_of(study: Study) -> Diagram:
    own = study.settings.planning.diagram
    if own is None:
        return built_in()
    with study.locating(), below("planning", "diagram"):
        if isinstance(own, Diagram):
            return completed(own)
        file = study.resolve(own)
    document = read_document(read_text(file), str(file))
    try:
        return completed(validated(Diagram, document.data, study.draft().calendar.hours_per_year))
    except FieldError as error:
        raise document.locate(error) from None


def check_planning(settings: StudySettings, diagram: Diagram, *plants: Plant) -> None:
    """Every override and every name under `planning` must refer to something that exists."""

    def known(name: str, names: list[str], kind: str, *keys: str | int) -> None:
        if name not in names:
            raise FieldError(f"There is no {kind} '{name}'.", *keys, cure=suggest(name, names))

    questions = list(diagram.questions)
    for position, mode in enumerate(settings.failure_modes):
        for question in mode.answers:
            known(question, questions, "question", "failure_modes", position, "answers", question)
    for position, override in enumerate(settings.planning.overrides):
        at = ("planning", "overrides", position)
        known(
            override.component,
            [name for plant in plants for name in plant.components],
            "component",
            *at,
            "component",
        )
        known(override.question, questions, "question", *at, "question")
        if override.mode is not None:
            modes = [mode.mode for mode in settings.failure_modes if mode.component == override.component]
            known(override.mode, modes or [ANY_FAILURE], "failure mode", *at, "mode")
    if (block := settings.planning.reliability_block) is not None:
        for plant in plants:
            known(block, list(plant.blocks), "block", "planning", "reliability_block")


def life_evidence(model: LifeModel) -> LifeEvidence:
    suspected = model.wear_out == "likely"
    unclear = suspected or model.basis in ("few failures", "no failures")
    wear_out = True if model.wear_out == "shown" else None if unclear else False
    gist = "Wear-out is likely, but not proven." if suspected else _WEAR[wear_out]
    worsening, gist = model.trend == "worsening", _TRENDS.get(model.trend, gist)
    return LifeEvidence(wear_out, model.reason, model.advice, worsening, suspected, model.draw, gist)


def evidence_of(study: Study, plant: Plant, scenario: str | None) -> dict[str, Evidence]:
    provenance, logged = study.provenance(scenario), study.log.items if study.log else {}
    evidence = {}
    for name, component in plant.components.items():
        model = provenance.fitted.get(name)
        if model is not None or name in logged:
            evidence[name] = Evidence(
                life=life_evidence(model) if model and model.failure == component.failure else None,
                work=_work(logged[name]) if name in logged else (),
                repair_assumed=name in provenance.assumed_repairs,
                stands_alone=name in study.evidence.assets and plant.system is None,
            )
    return evidence


def side_of(study: Study, plant: Plant, scenario: str | None) -> Side:
    plant = plant.without_idle_policies()
    items = items_of(plant, study.settings.planning, evidence_of(study, plant, scenario))
    fitted_modes = {position: life_evidence(model) for position, model in study.evidence.mode_models.items()}
    cases = cases_of(items, study.settings.failure_modes, fitted_modes, study.settings.criticality)
    return Side(plant, items, cases, study.settings.planning)


def _work(item: LoggedItem) -> tuple[LoggedWork, ...]:
    def usual(jobs: int, gap: float | None) -> float | None:
        regular = gap and jobs >= _FEWEST_REGULAR_JOBS and jobs * gap >= _LEAST_COVER * item.history.end
        return gap if regular else None

    kinds = (
        (True, item.preventive_jobs, item.preventive_interval_hours, item.preventive_task),
        (False, item.routine_jobs, item.routine_interval_hours, item.routine_task),
    )
    return tuple(
        LoggedWork(renews, jobs, usual(jobs, gap), text) for renews, jobs, gap, text in kinds if jobs
    )
