#!/usr/bin/env python3
"""Score the whole job, as whole_sequence.py does, on columns whose peaks the kernel's model cannot describe.

    unassumed_columns.py path/to/elugram [--seed N] [--each] [--intervals] [--keep FOLDER]

The model is an EMG whose widths vary along the column, and one tail behind it that all masses share. These columns were
kept aside. Change no rule to suit them.
"""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from whole_sequence import Column, column, emg, main


def columns(rng: np.random.Generator) -> Iterator[Column]:
    a, b = rng.uniform(0.85, 1.15, 2)
    # A channel in the packing lets a part of every peak run ahead.
    yield column(
        "fronting",
        28,
        11,
        21,
        lambda x, u: 0.92 * emg(x, a * 0.14, b * 0.12) + 0.08 * stats.norm.pdf(x, -0.3 * a, 0.22),
    )
    # Long chains stick to the packing, so the tail holds a fifth of the heaviest and none of the lightest.
    yield column(
        "adsorbing",
        28,
        11,
        21,
        lambda x, u: (0.8 + 0.2 * u) * emg(x, a * 0.14, b * 0.1) + 0.2 * (1 - u) * emg(x, a * 0.14, b * 0.6),
    )


if __name__ == "__main__":
    main(__doc__, columns)
