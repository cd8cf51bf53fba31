"""Problems that other people's generator writes: CNFgen's families, at graded sizes, plain and shuffled."""

import subprocess
import sys
from pathlib import Path

TUNING_SEED, REPORTED_SEED = 1, 21
TUNED_ON = {
    "tseitin {} 4": (20, 50, 120),
    "op {}": (10, 20, 30),
    "php {}": ("9 8", "13 12", "17 16"),
    "php {} --functional": ("9 8", "13 12", "17 16"),
    "php {} --functional --onto": ("9 8", "13 12", "17 16"),
    "cliquecoloring {}": ("7 4 3", "10 5 4", "13 6 5"),
    "mchess {}": ("8 8", "12 12", "16 16"),
    "peb pyramid {} -T xor 2": (10, 25, 40),
    "parity {}": (11, 17, 23),
    "count {} 3": (10, 13, 16),
    "subsetcard {}": (15, 30, 45),
    "randkcnf 3 {}": ("80 344", "170 731", "260 1118"),
    "php {} --onto": ("9 8", "13 12", "17 16"),
    "rphp {}": ("6 8 5", "9 12 8", "12 16 11"),
}
HELD_OUT = {
    "bphp {}": ("9 8", "13 12", "17 16"),
    "ec gnd {} 4": (21, 41, 61),
    "matching gnd {} 4": (31, 61, 91),
    "randkxor 3 {}": ("50 55", "120 132", "250 275"),
    "kcolor 3 gnd {} 5": (60, 160, 300),
    "vdw {}": ("35 4 4", "55 4 5", "97 3 10"),
    "ram {}": ("3 4 9", "3 5 14", "4 4 18"),
    "stone {}": ("4 pyramid 4", "6 pyramid 6", "8 pyramid 8"),
    "cpls {}": ("2 4 4", "4 4 8", "4 8 8"),
    "kclique {} .5": ("9 gnp 30", "11 gnp 50", "13 gnp 70"),
}
"""Nothing was tuned on these."""


def series(families, seed, folder):
    """For each family, plain and shuffled: its name, and its files from the smallest to the largest."""
    for pattern, sizes in families.items():
        for shuffle in ("", " -T shuffle"):
            yield pattern.format("N"), [written(pattern.format(size) + shuffle, seed, folder) for size in sizes]


def written(arguments, seed, folder):
    path = Path(folder) / f"{arguments} ({seed}).cnf".replace(" ", "_")
    if not path.exists():
        command = [Path(sys.executable).with_name("cnfgen"), "-q", "--seed", str(seed), *arguments.split()]
        path.write_bytes(subprocess.check_output(command))
    return path
