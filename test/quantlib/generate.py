#!/usr/bin/python3
"""Writes QuantLib's answers for seeded inputs to values/, one case a line. Needs Debian's quantlib-python."""
import json
import random
import sys
from pathlib import Path

sys.dont_write_bytecode = True

import QuantLib as ql

import bonds
import conventions
import curves
import options
import swaps

FAMILIES = {
    "holidays": conventions.holiday_cases,
    "bonds": bonds.bond_cases,
    "spreads": bonds.spread_cases,
    "curves": curves.curve_cases,
    "swaps": swaps.swap_cases,
    "options": options.option_cases,
    "callables": options.callable_cases,
}


def compact(value):
    if isinstance(value, ql.Date):
        return value.ISO()
    if isinstance(value, float):
        rounded = float(f"{value:.14g}")
        return int(rounded) if rounded.is_integer() else rounded
    if isinstance(value, dict):
        return {key: compact(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [compact(item) for item in value]
    return value


if __name__ == "__main__":
    for name, cases in FAMILIES.items():
        # A seed for each family, so that a new case in one leaves the others as they are.
        rng = random.Random(name)
        lines = [json.dumps(compact(case), separators=(",", ":"), allow_nan=False) for case in cases(rng)]
        (Path(__file__).parent / "values" / f"{name}.jsonl").write_text("\n".join(lines) + "\n")
        print(f"{name}: {len(lines)} cases from QuantLib {ql.__version__}")
