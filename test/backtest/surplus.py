"""A kept run's surplus on some dates, by the reference valuation, with swaps that have started added to it.

    surplus.py REFERENCE_FOLDER PORTFOLIO DATE... < export.jsonl
"""
import bisect
import functools
import json
import sys

import numpy as np

sys.path.insert(0, sys.argv[1])
import oracle  # noqa: E402

portfolio, dates = sys.argv[2], sys.argv[3:]
log = [json.loads(line) for line in sys.stdin]
published = [event["data"] for event in log if event["type"] == "curve.published"]
curve_days = [oracle.day(data["date"]) for data in published]
curve_at = functools.cache(lambda index: oracle.build_curve(published[index]))


def growth(start, end):
    """With no fixings, each night earns the forward rate of the curve then in force."""
    grown = 1.0
    for night in (start + count for count in range(end - start)):
        curve = curve_at(bisect.bisect_right(curve_days, night) - 1)
        grown *= curve.discount(night) / curve.discount(night + 1)
    return grown


class Book(oracle.Book):
    def exposure(self, flows, spread, after):
        return np.array([oracle.present_value(flows, self.curve, spread, after)] + [0] * (2 + len(self.keys)))

    def unit(self, terms, after):
        """A swap's value, with the net payments that it has made so far."""
        if terms["kind"] != "swap":
            return super().unit(terms, after)
        flows, start = self.flows[terms["instrument"]], oracle.day(terms["start"])
        result = self.exposure(flows, 0, self.today)
        for coupon in list(flows)[1:-1]:
            if coupon.date() <= self.today:
                result[0] += coupon.amount() - (growth(start, coupon.date()) - 1)
                start = coupon.date()
        result[0] -= growth(start, self.today)
        return result


def inputs_through(date):
    for event in (event for event in log if event["recordedAt"][:10] <= date):
        if event["type"] == "proposal.made":
            for terms in event["data"]["instruments"]:
                yield {"id": terms["instrument"], "type": "instrument.defined", "data": terms}
        elif event["type"] == "portfolio.opened":
            yield {**event, "data": {"portfolio": portfolio, "curve": event["data"]["curve"]}}
        elif event["type"] != "proposal.approved":
            yield event


sides = [Book(portfolio, list(inputs_through(date))).sides() for date in dates]
print(json.dumps([assets[0] - liabilities[0] for assets, liabilities in sides]))
