#!/usr/bin/env python3
"""Score the automatic baseline and limits on simulated runs of kinds that automatic_limits.py lacks.

    unusual_runs.py path/to/elugram [--seed N] [--each] [--keep FOLDER]

14 kinds x 3 runs x the 4 columns of whole_sequence.py, scored as automatic_limits.py scores its own. The rules were
developed on these kinds; unseen_runs.py has others. Needs numpy and scipy, and those two scripts beside it.
"""

import argparse
import json
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import signal

from automatic_limits import Row, score
from whole_sequence import Array, Column, averages, columns, run, schulz

KINDS = [
    *("three-modes", "very-broad", "settling", "step", "clipped-solvent", "quantised", "spikes"),
    *("negative-with-additive", "bubble-on-tail", "pump-ripple", "oligomer-only", "ghost-peak"),
    *("valve-glitch", "short-window"),
]


@dataclass
class Case:
    peak: Array  # The polymer alone, without noise.
    table: Array  # The volumes and the signal, as they are exported.


CaseMaker = Callable[[str, Column, np.random.Generator], Case]
Range = tuple[float, float]


def mode(column: Column, rng: np.random.Generator, masses: Range, dispersities: Range) -> Array:
    return schulz(column, np.exp(rng.uniform(*np.log(masses))), rng.uniform(*dispersities))


def bell(column: Column, centre: float, sd: float) -> Array:
    return np.exp(-0.5 * ((column.volume - centre) / sd) ** 2)


def volume_of(column: Column, mass: float) -> float:
    return float(np.interp(-mass, -column.mass, column.volume))


def solvent_peaks(column: Column, rng: np.random.Generator) -> Array:
    heights = np.exp(rng.uniform(-1, 2, 3)) * rng.permutation([-1, 1, 1])
    peaks = [bell(column, column.solvent + k * column.width, 0.3 * column.width) for k in (0, 1.3, 3)]
    return np.asarray(heights @ np.array(peaks))


def polymer(kind: str, column: Column, rng: np.random.Generator) -> Array:
    if kind == "three-modes":
        high, low = rng.uniform(0.03, 0.15, 2)
        modes = [mode(column, rng, masses, (1.03, 1.12)) for masses in ((3e5, 7e5), (3e4, 6e4), (3e3, 6e3))]
        return np.asarray(np.array([high, 1 - high - low, low]) @ np.array(modes))
    if kind == "very-broad":
        log_mass, variance = np.log(column.mass), np.log(rng.uniform(2, 3))
        trace = np.exp(-0.5 * (log_mass - np.log(rng.uniform(3e4, 8e4))) ** 2 / variance)
        trace *= np.abs(np.gradient(log_mass))
        return np.asarray(trace / trace.sum())
    if kind == "oligomer-only":
        return mode(column, rng, (900, 2000), (1.05, 1.2))
    return mode(column, rng, (1.5e4, 1.5e5), (1.03, 1.5))


def case(kind: str, column: Column, rng: np.random.Generator) -> Case:
    volume, width, share = column.volume, column.width, column.volume / column.volume[-1]
    peak, sign = column.kernel @ polymer(kind, column, rng), rng.choice([-1, 1])
    trace = peak / peak.max() * (-1 if kind == "negative-with-additive" else 1)
    trace += (50 if kind == "clipped-solvent" else 1) * solvent_peaks(column, rng)
    trace += rng.normal(0, 0.04) * share + 0.001 * signal.lfilter([0.6], [1, -0.8], rng.normal(size=volume.size))
    if kind == "settling":
        trace += sign * rng.uniform(0.1, 0.5) * np.exp(-share / rng.uniform(0.08, 0.3))
    if kind == "step":
        trace += sign * rng.uniform(0.02, 0.1) * (1 + np.tanh((volume - column.solvent - width) / width)) / 2
    if kind == "clipped-solvent":
        trace = trace.clip(-15, 15)
    if kind == "quantised":
        step = rng.uniform(0.005, 0.02)
        trace = step * np.round(trace / step)
    if kind == "spikes":
        trace[rng.integers(10, volume.size - 10, 5)] += rng.uniform(0.2, 1, 5) * rng.choice([-1, 1], 5)
    if kind == "negative-with-additive":
        trace += rng.uniform(0.3, 1.5) * bell(column, volume_of(column, rng.uniform(400, 700)), 0.4 * width)
    if kind == "bubble-on-tail":
        flank = np.flatnonzero(peak > rng.uniform(0.05, 0.3) * peak.max())[rng.choice([0, -1])]
        trace += sign * rng.uniform(0.2, 1) * bell(column, volume[flank], 0.08 * width)
    if kind == "pump-ripple":
        trace += rng.uniform(0.003, 0.01) * np.sin(2 * np.pi * volume / rng.uniform(0.08, 0.25))
    if kind == "ghost-peak":
        trace += sign * rng.uniform(0.1, 1) * bell(column, rng.uniform(0.1, 0.25) * volume[-1], 0.5 * width)
    if kind == "valve-glitch":
        for start in (0.01 * volume[-1], rng.uniform(0.28, 0.33) * volume[-1]):
            after = (volume - start).clip(0) / (0.3 * width)
            trace += sign * rng.uniform(0.1, 0.6) * np.exp(-after) * np.sin(4 * after)
    kept = slice(None)
    if kind == "short-window":
        first, last = volume[np.flatnonzero(peak > 1e-3 * peak.max())[[0, -1]]]
        kept = slice(*np.searchsorted(volume, [first - rng.uniform(1, 3) * width, last + rng.uniform(1, 3) * width]))
    return Case(peak, np.c_[volume, 40 * trace + rng.normal(0, 5)][kept])


def rows(binary: str, seed: int, keep: Path | None, kinds: list[str], make: CaseMaker) -> Iterator[Row]:
    rng = np.random.default_rng(seed)
    with tempfile.TemporaryDirectory() as scratch:
        for column in list(columns(rng)):
            folder = (keep or Path(scratch)) / column.name
            folder.mkdir(parents=True, exist_ok=True)
            table, calibration = folder / "table.txt", folder / "calibration.json"
            points = [(volume_of(column, mass), mass) for mass in np.geomspace(250, 2.5e6, 13)]
            np.savetxt(table, points, "%.4f %.0f")
            run(binary, "calibrate", "--table", table, "--order=3", "--output", calibration)
            for kind, number in ((kind, number) for kind in kinds for number in range(3)):
                made, path = make(kind, column, rng), folder / f"{kind}-{number}.csv"
                np.savetxt(path, made.table, "%.5f", ",", header="Volume (mL),RI", comments="")
                result = json.loads(run(binary, "analyze", path, "--calibration", calibration, "--json") or "{}")
                got = result.get("uncorrected") or {"mn": 0, "mw": 0}
                off = 100 * (np.array([got["mn"], got["mw"]]) / averages(made.peak, column.mass)[1:] - 1)
                yield {
                    "name": f"{column.name}/{path.stem}",
                    "kind": kind,
                    "off": off,
                    "right": bool((np.abs(off) <= (10, 5)).all()),
                    "marked": not result or result.get("needs_review", bool(result["warning_codes"])),
                }


def summary(table: list[Row]) -> str:
    marked = 100 * np.mean([row["right"] and row["marked"] for row in table])
    return "right {right:.0f} %, silent {silent:.1f} %".format(**score(table)) + f", right but marked {marked:.0f} %"


def main(description: str, kinds: list[str], make: CaseMaker) -> None:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--each", action="store_true", help="print every run that is not right")
    parser.add_argument("--keep", type=Path, help="leave the runs in this folder")
    args = parser.parse_args()
    table = list(rows(args.binary, args.seed, args.keep, kinds, make))
    for row in table:
        if args.each and not row["right"]:
            mn, mw = row["off"]
            print(f"{row['name']:36} Mn {mn:+6.0f} %   Mw {mw:+6.0f} %   {'marked' if row['marked'] else 'SILENT'}")
    for kind in kinds:
        print(f"{kind:24} {summary([row for row in table if row['kind'] == kind])}")
    print(summary(table))


if __name__ == "__main__":
    main(__doc__, KINDS, case)
