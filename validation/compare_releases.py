#!/usr/bin/env python3
"""List every number in which two builds of the command differ, over all the measured files.

    compare_releases.py OLD NEW [--data FOLDER] [--only NAME] [--tolerance SHARE] [--numbers-only]

Both builds get the same command lines, and each makes its own calibrations. A field that only NEW
has is ignored. A changed text or exit status, and a field that NEW has lost, are listed too.
The exit status is 1 if anything differs. Needs only Python's standard library.
"""

import argparse
import csv
import json
import math
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Command = list[str]

AUTOMATIC = ["--baseline=auto", "--limits=auto"]
WATERS_MASSES = [459_000, 217_000, 88_500, 41_400, 22_800, 12_800, 5_980, 1_930, 1_100]
TOSOH_MASSES = {"F10": 110_000, "F4": 40_400, "F2": 19_600, "F1": 10_000, "A1000": 1_120}
ESTIMATORS = ["ultra-narrow", "method-1", "method-2", "method-3"]
INVERSIONS = [
    *("log-smooth", "richardson-lucy", "mem", "local-mem", "reg2", "local-reg2"),
    *("reg0", "svf", "van-cittert", "jansson", "tung"),
]
OMNISEC_SETTINGS = [
    *("--baseline=5.4,11.1", "--limits=6.3,8.6", "--dn-dc=0.05342", "--solvent-index=1.446", "--wavelength=670"),
    *("--channel=RI:constant=13695773", "--channel=RALS:constant=3.2909e-8,delay=0.0833"),
    *("--channel=DP:constant=1,delay=0.1833", "--channel=IP:constant=1000,delay=0.1833"),
]


@dataclass(frozen=True)
class Outcome:
    status: int
    output: str
    errors: str


@dataclass(frozen=True)
class Build:
    binary: Path
    folder: Path  # This is where the build saves its calibrations.

    def run(self, command: Command) -> Outcome:
        done = subprocess.run([self.binary, *command], cwd=self.folder, capture_output=True, text=True, check=False)
        return Outcome(done.returncode, done.stdout, done.stderr)


@dataclass(frozen=True)
class Difference:
    place: str
    old: object
    new: object

    def is_wording(self) -> bool:
        return isinstance(self.old, str) and isinstance(self.new, str)

    def __str__(self) -> str:
        text = f"{self.place}: {self.old!r:.200} -> {self.new!r:.200}"
        if isinstance(self.old, int | float) and isinstance(self.new, int | float) and self.old != 0:
            text += f" ({100 * (self.new / self.old - 1):+.3g} %)"
        return text


def parse(output: str) -> object:
    """Read JSON, JSON lines, or CSV as its columns by heading."""
    try:
        return json.loads(output)
    except ValueError:
        pass
    try:
        return [json.loads(line) for line in output.splitlines()]
    except ValueError:
        headings, *rows = csv.reader(output.splitlines())
        return {name: [cell(row[k]) for row in rows if k < len(row)] for k, name in enumerate(headings)}


def cell(text: str) -> float | str:
    try:
        number = float(text)
    except ValueError:
        return text
    return number if math.isfinite(number) else text


def differences(old: object, new: object, tolerance: float, place: str = "") -> Iterator[Difference]:
    """Find where `new` departs from `old`. Numbers may differ by the share `tolerance`."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from differences(value, new[key], tolerance, f"{place}.{key}")
            else:
                yield Difference(f"{place}.{key} is lost", value, None)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for k, (before, after) in enumerate(zip(old, new, strict=True)):
            yield from differences(before, after, tolerance, f"{place}[{k}]")
    elif isinstance(old, int | float) and isinstance(new, int | float):
        if not math.isclose(old, new, rel_tol=tolerance):
            yield Difference(place, old, new)
    elif old != new:
        yield Difference(place, old, new)


def compare(old: Outcome, new: Outcome, tolerance: float) -> list[Difference]:
    found = list(differences(old.errors, new.errors, tolerance, "standard error"))
    if old.status != new.status:
        return [Difference("exit status", old.status, new.status), *found]
    return [*differences(parse(old.output), parse(new.output), tolerance), *found]


def first_run(inspected: Outcome) -> dict[str, Any]:
    """Read the first of the runs that `inspect` printed, since a file may hold several."""
    run: dict[str, Any] = json.JSONDecoder().raw_decode(inspected.output)[0]
    return run


def given_settings(inspected: Outcome) -> tuple[Command, Command]:
    """Make up a straight calibration and a kernel that suit the length of a run.

    Masses of 1e7 and 100 g/mol elute at a quarter and at nine tenths of it. Both are only plausible,
    since it is the two builds that are compared.
    """
    run = first_run(inspected)
    end = run["detectors"][0]["end"]
    if run["unit"] != "millilitres":
        end *= (run["flow"] or 1) / (60 if run["unit"] == "seconds" else 1)
    slope = -5 / (0.65 * end)
    curve = [f"--coefficients={7 - 0.25 * end * slope:.6g},{slope:.6g}"]
    return curve, [f"--sigma={0.004 * end:.4g}", f"--tau={0.003 * end:.4g}"]


def each_file(old: Build, folders: list[Path]) -> Iterator[Command]:
    """Analyse each file as it stands, with automatic choices, corrected, cleaned and split."""
    for path in sorted(path for folder in folders for path in folder.iterdir()):
        inspect, analyze = ["inspect", str(path)], ["analyze", str(path), "--json"]
        yield inspect
        yield analyze
        inspected = old.run(inspect)
        if inspected.status != 0 and path.suffix == ".xlsx":
            inspect, analyze = [*inspect, "--table-number=1"], [*analyze, "--table-number=1"]
            yield inspect
            inspected = old.run(inspect)
        if inspected.status != 0 or not first_run(inspected)["detectors"]:
            continue
        curve, kernel = given_settings(inspected)
        if old.run(analyze).status != 0:
            analyze = [*analyze, *curve]
            yield analyze
        yield [*analyze, *AUTOMATIC]
        yield [*analyze, *kernel]
        yield [*analyze, *AUTOMATIC, *kernel, "--despike", "--split=auto"]


def sequence(name: str, standards: dict[Path, int], runs: list[Path], blank: Path, marker: float) -> Iterator[Command]:
    """Calibrate from a sequence's standards, and analyse all its runs."""
    calibrate = ["calibrate", *(f"--standard={path}={mass}" for path, mass in standards.items())]
    yield [*calibrate, f"--output={name}.json"]
    yield [*calibrate, "--despike", "--spline", "--shape=egh", f"--output={name}-spline.json"]
    yield [*calibrate, "--marker=auto", f"--output={name}-found-marker.json"]
    yield [*calibrate, f"--marker={marker}", f"--output={name}-marker.json"]
    for estimator in ESTIMATORS:
        yield [*calibrate, f"--estimator={estimator}", f"--output={name}-{estimator}.json"]
    for path in runs:
        analyze = ["analyze", str(path), "--json", f"--calibration={name}.json"]
        yield analyze
        yield [*analyze, f"--blank={blank}"]
        yield [*analyze, f"--blank={blank}", "--despike", "--split=auto"]
        yield [*analyze, f"--marker={marker}"]
        yield ["analyze", str(path), "--json", f"--calibration={name}-marker.json"]
    last = [str(runs[-1]), f"--calibration={name}.json"]
    for inversion in INVERSIONS:
        yield ["analyze", *last, "--json", f"--inversion={inversion}"]
    yield ["analyze", *last, "--json", "--intervals"]
    yield ["analyze", *last, "--csv"]
    yield ["compare", *last, "--json"]
    yield ["deconvolve", *last, *AUTOMATIC]
    yield ["kernel", str(list(standards)[2]), f"--calibration={name}.json"]


def sequences(data: Path) -> Iterator[Command]:
    """Neither sequence has a blank or a marker, so a standard and a solvent peak stand in for them."""
    waters = data / "waters"
    standards = {waters / f"calib{k}.arw": mass for k, mass in enumerate(WATERS_MASSES, 1)}
    runs = [*sorted(waters.glob("calib*")), waters / "sample5.arw", waters / "sample3.arw", waters / "sample2.arw"]
    yield from sequence("waters", standards, runs, waters / "calib1.arw", 10.1)

    tosoh = data / "tosoh-sequence"
    standards = {tosoh / f"2025_02_11_PS_Tosoh_{name}.txt": mass for name, mass in TOSOH_MASSES.items()}
    runs = [*sorted((data / "tosoh-repeats").iterdir()), *sorted(tosoh.iterdir())]
    yield from sequence("tosoh", standards, runs, tosoh / "2025_02_11_PS_Tosoh_A1000.txt", 10.0)


def several_detectors(data: Path) -> Iterator[Command]:
    omnisec, astra = str(data / "omnisec/triple.txt"), str(data / "astra/protein.csv")
    for route in ("light-scattering", "triple"):
        analyze = ["analyze", omnisec, "--json", f"--route={route}", *OMNISEC_SETTINGS]
        yield analyze
        yield [*analyze, "--sigma=0.05", "--tau=0.05"]
    yield ["fit-detectors", omnisec, *OMNISEC_SETTINGS, "--mw=335597", "--output=omnisec.json"]
    yield ["fit-detectors", astra, "--baseline=zero", "--limits=22.33,23.455", "--mw=22320", "--output=astra.json"]
    yield ["analyze", astra, "--json", "--method=astra.json", "--route=light-scattering"]
    yield ["analyze", str(data / "wingpc/ri_and_negative_uv.txt"), "--json", "--detector=UV"]
    yield ["analyze", str(data / "wingpc/flow_marker.txt"), "--json", "--marker=off"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("--data", type=Path, default=Path(__file__).resolve().parents[2] / "shared/data")
    parser.add_argument("--only", metavar="NAME", help="use only this folder of the data, such as waters")
    parser.add_argument("--tolerance", type=float, default=0.0, help="the share by which numbers may differ")
    parser.add_argument("--numbers-only", action="store_true", help="pass over texts that are worded differently")
    args = parser.parse_args()
    data = args.data.resolve()
    folders = [path for path in data.glob(args.only or "*") if path.is_dir() and path.name != "licences"]
    if not folders:
        parser.error(f"{data / (args.only or '')} holds no folder of measured files. Name the data with --data.")

    total = refused = changed = 0
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second, ThreadPoolExecutor(2) as pool:
        builds = [Build(args.old.resolve(), Path(first)), Build(args.new.resolve(), Path(second))]
        for command in [*each_file(builds[0], folders), *sequences(data), *several_detectors(data)]:
            if not any(f"{folder}/" in word for folder in folders for word in command):
                continue
            old, new = pool.map(Build.run, builds, [command, command])
            found = [
                each for each in compare(old, new, args.tolerance) if not (args.numbers_only and each.is_wording())
            ]
            total, refused, changed = total + 1, refused + (old.status != 0), changed + bool(found)
            if found:
                print(shlex.join(word.replace(f"{data}/", "") for word in command), *found, sep="\n    ", flush=True)
    print(f"{changed} of {total} command lines differ; OLD refuses {refused} of the {total}.")
    return 1 if changed else 0


if __name__ == "__main__":
    sys.exit(main())
