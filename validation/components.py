#!/usr/bin/env python3
"""Score `analyze --components auto` on simulated samples, beside a plain fit of Gaussians to the trace.

    components.py path/to/elugram [--seed N] [--repeats N] [--each]

The columns, the noise and the commercial standards are those of whole_sequence.py. Elugram is given only the standards'
masses and repeat unit: no kernel, no count, no shape and no starting values. Needs numpy and scipy.

count       samples for which the number of components is right
share, Mn   the worst error among a sample's components, in points and in %, at the median and the 90th percentile
covered     the share of 95 % intervals for the shares that hold the truth

The Gaussians are given the true count, the true limits and a start at the truth. For a single mode they are counted by
the Bayesian information criterion, up to three.
"""

import argparse
import json
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import optimize

from whole_sequence import REPEAT_UNIT, Array, Column, averages, columns, measure, on_axis, run, schulz, standard


@dataclass
class Row:
    kind: str
    name: str
    is_counted_right: bool
    # The worst errors among the components, in points and in %. They are NaN if the count is wrong.
    share: float
    mn: float
    held: list[bool]
    is_marked: bool
    gaussian_count_is_right: bool
    gaussian_share: float
    gaussian_mn: float


def log_normal(column: Column, mn: float, dispersity: float) -> Array:
    variance = np.log(dispersity)
    return on_axis(column, -0.5 * (np.log(column.mass / mn) - variance / 2) ** 2 / variance)


def lopsided(column: Column, mp: float, low: float, high: float) -> Array:
    """Two halves of normal distributions in ln M with these SDs, which is none of the shapes that Elugram fits."""
    offset = np.log(column.mass / mp)
    return on_axis(column, -0.5 * (offset / np.where(offset < 0, low, high)) ** 2)


def samples(column: Column, rng: np.random.Generator) -> Iterator[tuple[str, list[Array]]]:
    """Each sample's components, heaviest first, with their shares as their sums."""

    def mass() -> float:
        return float(30e3 * rng.uniform(0.6, 1.6))

    for shape in (schulz, log_normal):
        light, share = mass(), rng.uniform(0.15, 0.6)
        heavy = shape(column, light * rng.uniform(1.9, 2.2), rng.uniform(1.02, 1.05))
        yield "two narrow modes", [share * heavy, (1 - share) * shape(column, light, rng.uniform(1.03, 1.06))]
    lightest, shares = 8e3 * rng.uniform(0.8, 1.25), rng.dirichlet([12, 12, 12])
    yield "three Flory sites", [shares[k] * schulz(column, lightest * 4.0 ** (2 - k), 2.0) for k in range(3)]
    for shape in (schulz, log_normal):
        yield "one mode", [shape(column, mass(), 1 + np.exp(rng.uniform(np.log(0.02), np.log(0.7))))]
    light, share, width = mass(), rng.uniform(0.15, 0.6), rng.uniform(0.15, 0.2)
    low, high = rng.uniform(1.1, 1.4) * width, width
    modes = [share * lopsided(column, 2.1 * light, low, high), (1 - share) * lopsided(column, light, low, high)]
    yield "two lopsided modes", modes


def gaussians(column: Column, trace: Array, parts: list[Array], count: int) -> tuple[list[Array], float]:
    """That many fitted Gaussians, heaviest first, and the information criterion."""
    clean = column.kernel @ np.sum(parts, axis=0)
    inside = (clean > 2e-4 * clean.max()) & (column.volume < column.solvent - 1.5 * column.width)
    volume, signal = column.volume[inside], trace[inside]

    def bells(values: Array) -> list[Array]:
        return [height * np.exp(-0.5 * ((volume - at) / sd) ** 2) for height, at, sd in values[2:].reshape(-1, 3)]

    def residuals(values: Array) -> Array:
        rest: Array = signal - values[0] - values[1] * (volume - volume[0]) - np.sum(bells(values), axis=0)
        return rest

    start = [signal[0], 0.0]
    for k in range(count):
        part = column.kernel @ parts[min(k, len(parts) - 1)]
        extra = max(k + 1 - len(parts), 0)
        sd = part.sum() / part.max() * column.volume[1] / 2.5
        start += [50 * part.max() / clean.max() / 4**extra, column.volume[part.argmax()] + extra * sd, sd]
    fit = optimize.least_squares(residuals, start, max_nfev=60)
    criterion = volume.size * np.log(np.mean(fit.fun**2)) + len(start) * np.log(volume.size)
    whole = [np.interp(column.volume, volume, np.abs(bell), left=0, right=0) for bell in bells(fit.x)]
    return sorted(whole, key=lambda bell: int(bell.argmax())), float(criterion)


def worst_errors(found: list[tuple[float, float]], true: list[tuple[float, float]]) -> tuple[float, float]:
    """Both lists hold each component's share in % and its Mn."""
    if len(found) != len(true):
        return np.nan, np.nan
    ours, truth = np.array(found), np.array(true)
    return float(np.abs(ours[:, 0] - truth[:, 0]).max()), float(100 * np.abs(ours[:, 1] / truth[:, 1] - 1).max())


def shares_and_masses(column: Column, parts: list[Array]) -> list[tuple[float, float]]:
    total = np.sum(parts)
    return [(float(100 * part.sum() / total), float(averages(part, column.mass)[1])) for part in parts]


def rows(binary: str, seed: int, repeats: int, folder: Path) -> Iterator[Row]:
    rng = np.random.default_rng(seed)
    for column in columns(rng):
        if column.name not in ("tailing", "two-tails"):
            continue

        def write(name: str, trace: Array, column: Column = column) -> Path:
            path = folder / f"{column.name} {name}.csv"
            np.savetxt(path, np.c_[column.volume, trace], "%.6f", ",", header="Volume (mL),RI", comments="")
            return path

        masses = np.round(np.geomspace(1200, 1.1e6, 10) * rng.uniform(0.9, 1.1, 10))
        runs = [write(f"{mp:.0f}", measure(column, standard(column, mp, True, rng), rng)) for mp in masses]
        calibration = folder / f"{column.name}.json"
        standards = [f"--standard={path}={mp:.0f}" for path, mp in zip(runs, masses, strict=True)]
        run(binary, "calibrate", *standards, f"--repeat-unit={REPEAT_UNIT}", "--output", calibration)
        cases = [case for _ in range(repeats) for case in samples(column, rng)]
        traces = [measure(column, np.sum(parts, axis=0), rng) for _, parts in cases]
        paths = [write(f"sample {number}", trace) for number, trace in enumerate(traces)]
        lines = run(binary, "analyze", *paths, "--calibration", calibration, "--components=auto", "--json").splitlines()
        results = {result["file"]: result for result in map(json.loads, lines)}
        for (kind, parts), trace, path in zip(cases, traces, paths, strict=True):
            result, true = results.get(str(path), {}), shares_and_masses(column, parts)
            found = result.get("components", [])
            is_right = len(found) == len(true)
            spans = [component["intervals"]["share"] for component in found]
            held = [is_right and spans[k][0] <= true[k][0] <= spans[k][1] for k in range(len(true))]
            counts = [len(parts)] if len(parts) > 1 else [1, 2, 3]
            plain = min((gaussians(column, trace, parts, count) for count in counts), key=lambda fit: fit[1])[0]
            share, mn = worst_errors([(component["share"], component["mn"]) for component in found], true)
            plain_errors = worst_errors(shares_and_masses(column, plain), true)
            is_marked = result.get("needs_review", True)
            yield Row(kind, path.stem, is_right, share, mn, held, is_marked, len(plain) == len(parts), *plain_errors)


def spread(values: list[float]) -> str:
    known = [value for value in values if not np.isnan(value)]
    return f"{np.median(known):.1f}, {np.percentile(known, 90):.1f}" if known else "-"


def covered(table: list[Row]) -> float:
    return 100 * float(np.mean([held for row in table if len(row.held) > 1 for held in row.held]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=4, help="of each kind of sample on each column")
    parser.add_argument("--each", action="store_true", help="print every sample")
    parser.add_argument("--keep", type=Path, help="leave the runs in this folder")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        table = list(rows(args.binary, args.seed, args.repeats, folder))
    for row in table if args.each else []:
        print(f"{row.name:22} {row.kind:20} share {row.share:4.1f}, Mn {row.mn:4.1f} %, held {row.held}")
    for kind in dict.fromkeys(row.kind for row in table):
        own = [row for row in table if row.kind == kind]
        ours = f"share {spread([row.share for row in own])}; Mn {spread([row.mn for row in own])}"
        plain = f"share {spread([row.gaussian_share for row in own])}; Mn {spread([row.gaussian_mn for row in own])}"
        held = f"; covered {covered(own):.0f} %" if len(own[0].held) > 1 else ""
        right, marked = sum(row.is_counted_right for row in own), sum(row.is_marked for row in own)
        print(f"{kind}: count {right} of {len(own)}; {ours}{held}; marked {marked}")
        print(f"  Gaussians: count {sum(row.gaussian_count_is_right for row in own)} of {len(own)}; {plain}")
    right = 100 * np.mean([row.is_counted_right for row in table])
    print(f"count right {right:.0f} %, covered {covered(table):.0f} %")


if __name__ == "__main__":
    main()
