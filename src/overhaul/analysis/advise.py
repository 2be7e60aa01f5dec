"""`overhaul advise`: the jobs worth doing while something is down anyway."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from overhaul.analysis.stop_inputs import Ages, Items, read_stop_ages
from overhaul.analysis.times import hours_of
from overhaul.errors import UnsupportedError
from overhaul.files import PathLike
from overhaul.formatting import format_number, format_value, listed
from overhaul.plant import Plant
from overhaul.plant.policies import AgePolicy, OpportunisticPolicy
from overhaul.progress import Progress, silent
from overhaul.results import NOT_IN_JSON, Cell, Column, Result, Table
from overhaul.simulation.advice import Choice, Option, choose_jobs, items_beside
from overhaul.study import Study, as_study


@dataclass(frozen=True, kw_only=True)
class AdviseResult(Result):
    scenario: str
    stopped: str
    hours: float
    summary: str
    jobs: tuple[str, ...]
    """The ids of the items to service."""
    added_downtime_hours: float
    """How much longer the stop is expected to last with them."""
    expected_gain_hours: float
    """The downtime that they should save later, less what they add now."""
    options: tuple[Option, ...]
    names: Mapping[str, str] = field(metadata=NOT_IN_JSON, repr=False)

    def tables(self) -> Sequence[Table]:
        hours = (Column(label, "hours") for label in ("Age, h", "Saves later, h", "Adds alone, h"))
        rows: list[Sequence[Cell]] = [
            (self.names[o.item], o.chosen, o.age, round(o.benefit_hours, 2), round(o.added_hours, 2))
            for o in self.options
        ]
        title = f"While {self.names[self.stopped]} is down for {format_number(self.hours)} h"
        return [Table(title, [Column("Item"), Column("Service"), *hours], rows, self.summary)]


def _tuned_rules(plant: Plant) -> list[OpportunisticPolicy]:
    return [
        p for p in plant.policies if isinstance(p, OpportunisticPolicy) and p.by == "benefit" and p.tuning
    ]


def _scenario_for(study: Study, scenario: str | None) -> str:
    """The one named, or else the first with a tuned benefit rule, or else today's."""
    names = [*filter(None, [study.proposal]), *study.scenarios]
    tuned = (name for name in names if not study.blanks(name) and _tuned_rules(study.draft(name)))
    return scenario or next(tuned, study.scenarios[0])


def _candidates(plant: Plant) -> list[str]:
    named = {name for p in plant.policies if isinstance(p, OpportunisticPolicy) for name in p.candidates}
    return [
        name for name, part in plant.components.items() if part.failure and (part.service or name in named)
    ]


def serviceable(study: Study, scenario: str | None = None) -> tuple[str, ...]:
    """The ids of the items that advice can be given on."""
    plant = study.draft(_scenario_for(study, scenario))
    names = set(_candidates(plant))
    return tuple(item.id for item in plant.layout.items if item.component in names)


def _plant(study: Study, scenario: str) -> Plant:
    """With one benefit rule for all that can be serviced. Other rules, open or not, make no difference."""
    draft = study.draft(scenario)
    rules = {at for at, policy in enumerate(draft.policies) if isinstance(policy, OpportunisticPolicy)}
    if any(blank.keys[0] != "policies" or blank.keys[1] not in rules for blank in study.blanks(scenario)):
        study.plant(scenario)
    if not (candidates := _candidates(draft)):
        cure = "Give 'service', how long preventive work takes, for the components that can have it."
        raise UnsupportedError("No component can be serviced.", place=str(study.path), cure=cure)
    tuning = (
        {}
        if study.blanks(scenario)
        else {n: own for r in _tuned_rules(draft) for n, own in (r.tuning or {}).items()}
    )
    rule = OpportunisticPolicy(by="benefit", components=tuple(candidates), tuning=tuning or None)
    return draft.replace(policies=(*(p for at, p in enumerate(draft.policies) if at not in rules), rule))


def _worths(
    study: Study, scenario: str, plant: Plant, ages: Mapping[str, float], line: Mapping[str, str]
) -> dict[str, float]:
    """In hours of the stopped line, net of the job's own cost. `line` gives each item's component."""
    from overhaul.analysis.plan_inputs import side_of
    from overhaul.optimization.worth import Stops, worth

    items, found = side_of(study, plant, scenario).items, {}
    shares = (np.arange(16) + 0.5) / 16
    for label, age in ages.items():
        item = items[line[label]]
        others = [items[name].component for other, name in line.items() if other != label]
        failing = [(c.repair_work.duration, 1 / c.failure.mean_time) for c in others if c.failure]
        lengths = np.concatenate([duration.ppf(shares) for duration, _ in failing] or [np.zeros(1)])
        weights = np.repeat([rate for _, rate in failing], shares.size) if failing else None
        lengths = np.quantile(lengths, shares, weights=weights, method="inverted_cdf")
        service = (item.component.service or item.component.repair_work).duration
        overruns = np.maximum(service.mean_time - service.restricted_mean(lengths), 0.0)
        jobs, spend = item.downtime_jobs, 0.0
        if hour := (plant.costs.downtime_per_hour or 0.0) * item.weight:
            spend = (item.service_cost.total - item.service_cost.lost_production) / hour
            jobs = replace(
                jobs, failure_cost=item.failure_cost.total / hour, service_cost=item.service_cost.total / hour
            )
        planned = [p.every for p in plant.policies if isinstance(p, AgePolicy) and p.component == item.id]
        stops = Stops(sum(rate for _, rate in failing), overruns + spend)
        assert item.component.failure is not None
        found[label] = worth(item.component.failure, jobs, stops, age, min(planned, default=math.inf)) - spend
    return found


def _summary(choice: Choice, names: Mapping[str, str]) -> str:
    if not choice.jobs:
        return "Do nothing else: no other job is worth its time in this stop."
    added = format_value(round(choice.added_hours, 1), "hours")
    length = (
        f"That adds about {added} h to the stop"
        if choice.added_hours >= 0.05
        else "That fits within the stop"
    )
    gain = format_number(round(choice.gain_hours, 2), 2)
    jobs = listed([names[job] for job in choice.jobs], 12)
    return f"Also service {jobs}. {length}, for a net gain of about {gain} h."


def _notes(
    plant: Plant, given: Ages, line: Mapping[str, str], stopped: str, names: Mapping[str, str]
) -> Iterator[str]:
    can = set(_candidates(plant))
    others = [label for label in given.ages if label != stopped]
    if apart := [names[label] for label in others if label not in line]:
        yield f"This stop is no opportunity for {listed(apart)}, which it leaves running or on standby."
    if fixed := [names[label] for label in others if label in line and line[label] not in can]:
        yield f"The study gives no 'service' for {listed(fixed)}."
    if unknown := [
        names[label] for label in line if line[label] in can and label not in (*given.ages, stopped)
    ]:
        yield f"No age is given for {listed(unknown)}, so it is not weighed."
    for label in (label for label in others if label in line):
        if given.ages[label] >= (limit := plant.components[line[label]].statutory_interval or math.inf):
            yield f"{names[label]} is past its statutory {format_number(limit)} h. Service it in any case."


def advise(
    study: Study | PathLike,
    *,
    stopped: str,
    hours: float | str,
    ages: Mapping[str, float | str] | PathLike,
    scenario: str | None = None,
    progress: Progress = silent,
) -> AdviseResult:
    """The jobs worth doing while the item `stopped` is down for `hours`.

    `ages` gives running hours since each item was renewed, as a mapping or a file. The scenario's benefit
    rule decides where it is tuned. Elsewhere the worth of a service is worked out from the item's life.
    """
    study = as_study(study, progress)
    name = _scenario_for(study, scenario)
    plant = _plant(study, name)
    items = Items(plant)
    cause, length = items.find(stopped, "stopped"), hours_of(hours, "hours", plant.calendar.hours_per_year)
    given = read_stop_ages(ages, plant, items, cause)
    names = {item: plant.name_of(item) if item == own else item for item, own in items.component.items()}
    tuned, can = {own for rule in _tuned_rules(plant) for own in rule.tuning or ()}, set(_candidates(plant))
    with study.locating(name):
        line = {label: items.component[label] for label in items_beside(plant, cause)}
        weighed = {
            label: age for label, age in given.ages.items() if label != cause and line.get(label) in can
        }
        untuned = {label: age for label, age in weighed.items() if line[label] not in tuned}
        worths = _worths(study, name, plant, untuned, line) if untuned else {}
        choice = (
            choose_jobs(plant, cause, length, weighed, given.service_hours, worths)
            if weighed
            else Choice((), 0.0)
        )
    notes = [*_notes(plant, given, line, cause, names), *given.notes]
    if stopped != cause and sum(own == items.component[cause] for own in items.component.values()) > 1:
        notes.append(f"'{stopped}' has several copies, and is taken as {cause}.")
    if len(untuned) < len(weighed):
        notes.append(f"Savings are those of the tuned benefit rule in '{name}', and are estimates.")
    if untuned:
        notes.append(
            f"No tuned benefit rule covers {listed([names[label] for label in untuned], 3)}, so each "
            "saving is worked out for that item alone, with later stops used as well."
        )
    return AdviseResult(
        scenario=name,
        stopped=cause,
        hours=length,
        summary=_summary(choice, names),
        jobs=choice.jobs,
        added_downtime_hours=choice.added_hours,
        expected_gain_hours=choice.gain_hours,
        options=choice.options,
        names=names,
        notes=(*notes, *study.provenance(name).assumptions),
    )
