"""The safety and statutory limits on a scenario's open intervals. They are the ones that the plan keeps."""

import math
from collections.abc import Iterator

from overhaul.analysis.plan_inputs import side_of
from overhaul.formatting import listed
from overhaul.optimization.decisions import Limit
from overhaul.planning.decide import Side
from overhaul.planning.policy_limits import (
    covered_by,
    family_of,
    statutory_limits,
    tolerated_limit,
    worksheet_intervals,
)
from overhaul.plant import Plant
from overhaul.study import Study


class SearchLimits:
    def __init__(self, study: Study, scenario: str) -> None:
        self._plant = plant = study.draft(scenario)
        self._side: Side = side_of(study, plant, scenario)
        blanks = [blank.keys for blank in study.blanks(scenario) if blank.keys[0] == "policies"]
        self._open = {int(keys[1]): plant.policies[int(keys[1])] for keys in blanks if keys[2] == "every"}
        first = study.scenarios[0]
        unsettled = {blank.keys[1] for blank in study.blanks(first) if blank.keys[0] == "policies"}
        self._today = study.draft(first)
        self._todays_policies = [p for at, p in enumerate(self._today.policies) if at not in unsettled]
        self.by_policy = {at: limit for at in self._open if (limit := self._limit(at))}

    def _todays_interval(self, name: str, family: str) -> float:
        same = (
            p for p in self._todays_policies if family_of(p) == family and name in covered_by(self._today, p)
        )
        stated = worksheet_intervals(self._side.cases.get(name, ()), family)
        return min([*(getattr(p, "every", math.inf) for p in same), *stated], default=math.inf)

    def _limits_of(self, name: str, family: str) -> Iterator[Limit]:
        cases, shown = self._side.cases.get(name, ()), self._plant.name_of(name)
        for hours in statutory_limits(cases, family) if cases else ():
            yield Limit(hours, f"The law or the maker requires that for {shown}.")
        if tolerated := tolerated_limit(cases, family):
            yield Limit(tolerated, f"That holds the tolerated risk of {shown}.")
        elif grave := [case for case in cases if case.grave]:
            danger = f"A failure of {shown} endangers people or the environment"
            today = self._todays_interval(name, family)
            if not all(case.tolerance_stated for case in grave):
                yield Limit(today, f"{danger}, and no tolerable risk is stated.")
            elif today < math.inf:
                yield Limit(today, f"{danger}, and its stated risk sets no limit for this kind of work.")

    def _is_met_otherwise(self, position: int, name: str, hours: float) -> bool:
        """By a fixed policy, or by an open one on the item itself, which then bears the limit."""
        policy = self._open[position]
        for at, other in enumerate(self._plant.policies):
            if (
                at != position
                and family_of(other) == family_of(policy)
                and name in covered_by(self._plant, other)
            ):
                bears = hasattr(other, "component") and not hasattr(policy, "component")
                if bears if at in self._open else getattr(other, "every", math.inf) <= min(hours, 1e300):
                    return True
        return False

    def _limit(self, position: int) -> Limit | None:
        policy = self._open[position]
        limits = [
            limit
            for name in sorted(covered_by(self._plant, policy))
            for limit in self._limits_of(name, family_of(policy))
            if not self._is_met_otherwise(position, name, limit.hours)
        ]
        return min(limits, key=lambda limit: limit.hours, default=None)

    def notes(self, found: Plant) -> Iterator[str]:
        """On the intervals that the search has made longer than today's, or endless."""
        relaxed = {
            name
            for policy in (found.policies[at] for at in self._open)
            for name in covered_by(found, policy)
            if (every := getattr(policy, "every", 0.0)) == math.inf
            or every > self._todays_interval(name, family_of(policy))
        }
        cases = self._side.cases
        unknown = sorted(n for n in relaxed if any(case.consequence is None for case in cases.get(n, ())))
        if unknown:
            shown = listed([self._plant.name_of(name) for name in unknown], 3)
            yield (
                f"The study does not say what a failure of {shown} endangers. Until it does, this is no "
                "advice to run it to failure, or to drop or lengthen a task that it has."
            )
