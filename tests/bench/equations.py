"""Seconds for the N2O and mineral soil carbon of a project whose inputs are loaded, as the peer's are."""

import statistics
import sys
import time
from pathlib import Path

from landledger.assets.graph import STEPS
from landledger.assets.run import Run

TIMED = ("mineral_soil", "mineralisation_n2o", "fertiliser_n2o")

if __name__ == "__main__":
    steps, seconds = Run(Path(sys.argv[1])).evaluation, []
    needs = {name: {need: steps[need] for need in STEPS[name].needs} for name in TIMED}
    for _ in range(5):
        start = time.perf_counter()
        for name in TIMED:
            assert STEPS[name].function(**needs[name])["tonnes"].sum() > 0
        seconds.append(time.perf_counter() - start)
    print(statistics.median(seconds))
