"""Safety and statutory limits, for the commands that make no plan and so only warn."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from overhaul.formatting import format_number, listed
from overhaul.planning.steps import SLACK
from overhaul.plant import Plant
from overhaul.study import Study

if TYPE_CHECKING:
    from overhaul.planning.cases import Case

_DONE = {"renewal": "serviced", "inspection": "inspected", "function_test": "tested"}


def _limited_cases(study: Study, plant: Plant, scenario: str) -> Mapping[str, Sequence[Case]]:
    """Empty if no failure mode can have a limit, which spares loading the planner."""
    stated = [study.settings.planning.tolerable_probability]
    for mode in study.settings.failure_modes:
        stated += [mode.tolerable_probability, mode.tolerable_unavailability, mode.statutory_interval]
    if all(limit is None for limit in stated):
        return {}
    from overhaul.analysis.plan_inputs import side_of

    return side_of(study, plant, scenario).cases


def risk_limits(study: Study, plant: Plant, scenario: str) -> dict[str, float]:
    """The oldest that each component may get. A failure mode that gives a warning is held by checks."""
    if not (cases := _limited_cases(study, plant, scenario)):
        return {}
    from overhaul.planning.limits import renewal_limit

    limits = {name: renewal_limit([c for c in own if c.warning_hours is None]) for name, own in cases.items()}
    return {name: hours for name, hours in limits.items() if hours}


def breaches(study: Study, plant: Plant, scenario: str) -> Iterator[str]:
    """Where the scenario loosens today's limits, or a component's own policies pass those of its modes."""
    if loosened := plant.loosened_from(study.draft()):
        yield f"It lengthens the statutory interval of {listed(loosened)}, or takes away a stated danger."
    own = [policy for policy in plant.policies if hasattr(policy, "component")]
    if not (cases := _limited_cases(study, plant, scenario) if own else {}):
        return
    from overhaul.planning.policy_limits import covered_by, family_of, statutory_limits, tolerated_limit

    covers = [(family_of(p), covered_by(plant, p), getattr(p, "every", math.inf)) for p in plant.policies]
    for name, family in dict.fromkeys((policy.component, family_of(policy)) for policy in own):
        if name not in cases:
            continue
        every = min(hours for kind, names, hours in covers if kind == family and name in names)
        # The limit on the component itself has a doubt of its own, and the simulator counts it.
        statutory = [
            hours for hours in statutory_limits(cases[name], family) if hours != plant.statutory_hours(name)
        ]
        limits = {
            "statutory limit": min(statutory, default=None),
            "tolerated risk": tolerated_limit(cases[name], family),
        }
        for what, limit in limits.items():
            if limit and limit * SLACK < every < math.inf:
                yield (
                    f"{name} is {_DONE[family]} every {format_number(every)} h, but passes its {what} at "
                    f"{format_number(limit)} h."
                )
