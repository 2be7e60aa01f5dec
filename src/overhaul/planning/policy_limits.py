"""The safety and statutory limits that bear on a scenario's policies."""

from collections.abc import Iterator, Sequence
from typing import Any

from overhaul.planning import timing
from overhaul.planning.cases import Case
from overhaul.planning.current_work import kinds_of
from overhaul.planning.limits import renewal_limit
from overhaul.planning.practice import block_of, members_of
from overhaul.planning.tasks import FAMILIES
from overhaul.plant import Plant
from overhaul.plant.policies import OpportunisticPolicy

_RENEWALS = ("age", "calendar", "overhaul", "shutdown")


def covered_by(plant: Plant, policy: Any) -> set[str]:
    if isinstance(policy, OpportunisticPolicy):
        return set(policy.candidates)
    return {policy.component} if hasattr(policy, "component") else members_of(plant, block_of(policy))


def family_of(policy: Any) -> str:
    return "renewal" if policy.type in _RENEWALS else str(policy.type)


def statutory_limits(cases: Sequence[Case], family: str) -> Iterator[float]:
    tasks = ("restoration", "replacement") if family == "renewal" else (family,)
    item = cases[0].item
    if family == "renewal" and item.component.statutory_interval:
        yield item.steps.running(item.component.statutory_interval)
    for mode in (case.mode for case in cases):
        if mode.statutory_interval and mode.statutory_task in (*tasks, None):
            yield item.steps.running(mode.statutory_interval)


def tolerated_limit(cases: Sequence[Case], family: str) -> float | None:
    if family == "renewal":
        return renewal_limit(cases)
    if family == "inspection":
        limits = [timing.inspection_interval(case).limit for case in cases]
    else:
        limits = [timing.function_test_interval(case).limit for case in cases if case.hidden]
    return min(filter(None, limits), default=None)


def worksheet_intervals(cases: Sequence[Case], family: str) -> Iterator[float]:
    """Of today's tasks of this family. One whose words name no kind of work may be of any."""
    for case in cases:
        kinds = {
            "renewal" if FAMILIES[kind] == "renewal" else kind
            for kind in kinds_of(case.mode.current_task or "")
        }
        if case.hidden and "inspection" in kinds:
            kinds.add("function_test")
        if case.mode.current_interval and (family in kinds or not kinds):
            yield case.item.steps.running(case.mode.current_interval)
