#!/usr/bin/env python3
"""Score the automatic baseline and limits on simulated kinds of run that were kept aside while the rules were made.

    unseen_runs.py path/to/elugram [--seed N] [--each] [--keep FOLDER]

13 kinds x 3 runs x the 4 columns of whole_sequence.py, scored as automatic_limits.py scores its own. A rule that is
changed to suit one of these kinds makes it a seen one: move it to unusual_runs.py, and write a new kind here.
Needs numpy and scipy, and those three scripts beside it.
"""

import numpy as np
from scipy import signal

from unusual_runs import Case, bell, main, mode, solvent_peaks, volume_of
from whole_sequence import Array, Column, schulz

KINDS = [
    *("pedestal", "aggregate", "oligomer-ladder", "negative-two-modes", "crude", "dilute"),
    *("bowed", "random-walk", "carry-over", "rezeroed", "coarse", "late-start", "late-hump"),
]


def polymer(kind: str, column: Column, rng: np.random.Generator) -> Array:
    narrow = (1.03, 1.12)
    if kind == "pedestal":
        share = rng.uniform(0.2, 0.5)
        return (1 - share) * mode(column, rng, (3e4, 8e4), narrow) + share * mode(column, rng, (4e4, 1e5), (1.5, 1.8))
    if kind == "aggregate":
        share = rng.uniform(0.01, 0.03)
        return (1 - share) * mode(column, rng, (3e4, 1e5), narrow) + share * mode(column, rng, (1e6, 1.8e6), narrow)
    if kind == "oligomer-ladder":
        unit, ratio = rng.uniform(1100, 1600), rng.uniform(0.55, 0.75)
        ladder = np.sum([n * ratio**n * schulz(column, n * unit, 1.002) for n in range(1, 30)], axis=0)
        return np.asarray(ladder / ladder.sum())
    if kind == "negative-two-modes":
        share = rng.uniform(0.1, 0.5)
        return (1 - share) * mode(column, rng, (1e5, 3e5), narrow) + share * mode(column, rng, (5e3, 1.5e4), narrow)
    return mode(column, rng, (1e4, 2e5), (1.03, 1.5))


def case(kind: str, column: Column, rng: np.random.Generator) -> Case:
    volume, width, share = column.volume, column.width, column.volume / column.volume[-1]
    peak, sign = column.kernel @ polymer(kind, column, rng), rng.choice([-1, 1])
    trace = peak / peak.max() * (-1 if kind == "negative-two-modes" else 1)
    trace += (60 if kind == "dilute" else 1) * solvent_peaks(column, rng) + rng.normal(0, 0.04) * share
    trace += (0.015 if kind == "dilute" else 0.001) * signal.lfilter([0.6], [1, -0.8], rng.normal(size=volume.size))
    kept = slice(None)
    if kind == "crude":
        monomer = column.kernel[:, np.abs(volume - volume_of(column, rng.uniform(150, 350))).argmin()]
        trace += rng.uniform(3, 20) * monomer / monomer.max()
    if kind == "bowed":
        trace += sign * rng.uniform(0.3, 1.5) * (share - rng.uniform(0.2, 0.8)) ** 2
    if kind == "random-walk":
        trace += rng.uniform(0.003, 0.01) * np.cumsum(rng.normal(size=volume.size)) / np.sqrt(volume.size)
    if kind == "carry-over":
        trace += sign * rng.uniform(0.05, 0.4) * bell(column, rng.uniform(0.08, 0.18) * volume[-1], 1.5 * width)
    if kind == "rezeroed":
        trace += sign * rng.uniform(0.03, 0.3) * (share > rng.uniform(0.1, 0.28))
    if kind == "late-hump":
        trace += sign * rng.uniform(0.1, 0.6) * bell(column, rng.uniform(0.92, 1) * volume[-1], 2 * width)
    if kind == "coarse":
        kept = slice(None, None, int(rng.integers(4, 8)))
    if kind == "late-start":
        trace += sign * rng.uniform(0.1, 0.5) * (share - rng.uniform(0.2, 0.8)) ** 2
        kept = slice(int(rng.uniform(0.2, 0.35) * volume.size), None)
    return Case(peak, np.c_[volume, 40 * trace + rng.normal(0, 5)][kept])


if __name__ == "__main__":
    main(__doc__, KINDS, case)
