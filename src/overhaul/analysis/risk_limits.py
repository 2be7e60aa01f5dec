"""The ages that tolerated risks set, for the commands that do not make a plan."""

import math
from collections.abc import Iterator

from overhaul.formatting import format_number
from overhaul.plant import Plant
from overhaul.plant.policies import AgePolicy, CalendarPolicy
from overhaul.study import Study


def risk_limits(study: Study, plant: Plant, scenario: str) -> dict[str, float]:
    """By component, in running hours. A failure mode that gives a warning is held by checks instead."""
    modes = study.settings.failure_modes
    stated = [study.settings.planning.tolerable_probability]
    stated += [risk for mode in modes for risk in (mode.tolerable_probability, mode.tolerable_unavailability)]
    if all(risk is None for risk in stated):
        return {}
    from overhaul.analysis.plan_inputs import side_of
    from overhaul.planning.limits import renewal_limit

    cases = side_of(study, plant, scenario).cases
    limits = {name: renewal_limit([c for c in own if c.warning_hours is None]) for name, own in cases.items()}
    return {name: hours for name, hours in limits.items() if hours}


def past_risk_limits(study: Study, plant: Plant, scenario: str) -> Iterator[str]:
    """On the components whose own service comes later than that."""
    timed = [policy for policy in plant.policies if isinstance(policy, AgePolicy | CalendarPolicy)]
    for name, limit in risk_limits(study, plant, scenario).items() if timed else ():
        every = min((policy.every for policy in timed if policy.component == name), default=0.0)
        if limit < every < math.inf:
            yield (
                f"{name} is serviced every {format_number(every)} h, but passes its tolerated risk at "
                f"{format_number(limit)} h."
            )
