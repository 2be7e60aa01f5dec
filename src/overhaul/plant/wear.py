"""Items that nothing ever renews. They have no long run, so formulas take their mean over the horizon."""

import math

from overhaul.distributions.families import is_memoryless
from overhaul.plant.components import MINIMAL, Component
from overhaul.plant.model import Plant
from overhaul.plant.policies import OverhaulPolicy, ShutdownPolicy, serviced_by

_HALVINGS = 60


def unrenewed_uptimes(plant: Plant) -> dict[str, float]:
    """The running hours between failures of each minimally repaired component that no policy renews."""
    worn = {
        name: part
        for name, part in plant.in_system.items()
        if part.after_repair == MINIMAL and part.failure and part.repair and not is_memoryless(part.failure)
    }
    policies = plant.without_idle_policies().policies if worn else ()
    if any(isinstance(policy, OverhaulPolicy | ShutdownPolicy) for policy in policies):
        return {}
    renewed = {name for policy in policies for name in serviced_by(policy)}
    renewed |= {policy.component for policy in policies if policy.type == "inspection"}
    start, uptimes = plant.simulation.warm_up, {}
    for name in (name for name in worn if name not in renewed):
        (ran, failed), (runs, fails) = (_by(worn[name], at) for at in (start, start + plant.horizon_hours))
        if runs > ran and failed < fails < math.inf:
            uptimes[name] = (runs - ran) / (fails - failed)
    return uptimes


def _by(part: Component, hours: float) -> tuple[float, float]:
    """How long it has run and how often it has failed, once running and repairs add up to `hours`."""
    life, age, stop = part.failure, part.initial_age, part.repair_work.mean_time + part.delay_hours
    assert life is not None
    spent = float(life.cumulative_hazard(age))
    low, high = 0.0, hours
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        fits = middle + stop * (float(life.cumulative_hazard(age + middle)) - spent) <= hours
        low, high = (middle, high) if fits else (low, middle)
    failures = float(life.cumulative_hazard(age + low)) - spent
    # At the end of a bounded life, the time that is left goes on repairs.
    return low, max(failures, (hours - low) / stop) if stop and low < 0.999 * hours else failures
