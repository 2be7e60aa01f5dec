"""How long a user waits for `--help` and for each example's `run`: python benchmarks/commands.py

The peers, timed by turns with ours, are importing Typer and importing the libraries that every analysis
needs. The script exits with 1 if a target is missed.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import overhaul

OVERHAUL = (sys.executable, "-m", "overhaul")
HELP_TARGET_SECONDS, RUN_TARGET_SECONDS = 0.3, 30


def seconds_for(*command: str | Path) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def meets(target: float, name: str, arguments: tuple[str | Path, ...], peer: str, repeats: int) -> bool:
    ours, theirs = [], []
    for _ in range(repeats):
        ours.append(seconds_for(*OVERHAUL, *arguments))
        theirs.append(seconds_for(sys.executable, "-c", f"import {peer}"))
    median = statistics.median(ours)
    ratio = median / statistics.median(theirs)
    print(f"{name:20} median {median:5.2f} s, slowest {max(ours):5.2f} s, {ratio:4.1f} times the peer")
    return median <= target


def main() -> None:
    met = [meets(HELP_TARGET_SECONDS, "--help", ("--help",), "typer", repeats=50)]
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        names = [entry.name for entry in overhaul.example().examples]
        for name in names:
            seconds_for(*OVERHAUL, "example", name, folder / name)
        # Compiles the simulator, if that is still to do.
        seconds_for(*OVERHAUL, "simulate", folder / "series-benchmark" / "study.yaml", "--runs", "10")
        for name in names:
            arguments = ("run", folder / name / "study.yaml", "-o", folder / name / "output")
            met.append(meets(RUN_TARGET_SECONDS, name, arguments, "numba, pandas, scipy.optimize", repeats=3))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
