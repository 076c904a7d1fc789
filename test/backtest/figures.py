"""A back-test's statistics from its closing surpluses and the cash that the book was paid, by NumPy."""
import json
import sys

import numpy as np

given = json.load(sys.stdin)
paid_in = np.array([given["paidIn"].get(date, 0) for date in given["dates"]])
gains = np.array(given["surpluses"]) - paid_in.cumsum() - given["opening"]
changes = np.diff(gains)
volatility = changes.std(axis=1, ddof=1)
peaks = np.maximum.accumulate(np.maximum(gains, 0), axis=1)
figures = {
    "volatility": volatility,
    "removedPct": 100 * (1 - volatility / volatility[0]),
    "worstDrawdown": (peaks - gains).max(axis=1),
    "worstDay": changes.min(axis=1),
    "netChange": gains[:, -1],
}
print(json.dumps({name: values.tolist() for name, values in figures.items()}))
