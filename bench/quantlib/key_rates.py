"""Key rates by QuantLib's bump and reprice. It reads a book as JSON, and writes its risk and the time taken.

Only the work of a tick is timed: fitting the curve, and pricing at the base, at each key's bump either way, and at a
parallel bump either way. The bonds, their engines and the netted flows are built beforehand.
"""
import json
import math
import sys
import time
from collections import defaultdict

import QuantLib as ql

AXIS, NO_CALENDAR = ql.Actual365Fixed(), ql.NullCalendar()
BUMP = 1e-5

book = json.load(sys.stdin)
day = ql.DateParser.parseISO
today = day(book["curve"]["date"])
ql.Settings.instance().evaluationDate = today


def par_helper(point):
    end, rate = today + ql.Period(point["tenor"]), point["ratePct"] / 100
    if end <= today + ql.Period("6M"):
        return ql.DepositRateHelper(rate, ql.Period(point["tenor"]), 0, NO_CALENDAR, ql.Unadjusted, False, AXIS)
    dates = ql.Schedule(today, end, ql.Period("6M"), NO_CALENDAR, ql.Unadjusted, ql.Unadjusted,
                        ql.DateGeneration.Forward, False)
    return ql.FixedRateBondHelper(ql.QuoteHandle(ql.SimpleQuote(100)), 0, 100, dates, [rate],
                                  ql.ActualActual(ql.ActualActual.ISMA), ql.Unadjusted)


def fitted_curve():
    solved = ql.PiecewiseLogLinearDiscount(today, [par_helper(point) for point in book["curve"]["points"]], AXIS)
    curve = ql.DiscountCurve(*zip(*solved.nodes()), AXIS)
    curve.enableExtrapolation()
    return curve


base = ql.RelinkableYieldTermStructureHandle(fitted_curve())
bumps = [ql.SimpleQuote(0) for _ in book["keyRates"]]
bumped = ql.SpreadedLinearZeroInterpolatedTermStructure(
    base, [ql.QuoteHandle(bump) for bump in bumps], [today + ql.Period(tenor) for tenor in book["keyRates"]])
bumped.enableExtrapolation()
discounting = ql.YieldTermStructureHandle(bumped)


def risk(value):
    base.linkTo(fitted_curve())

    def either_way(quotes):
        values = []
        for size in (-BUMP, BUMP):
            for quote in quotes:
                quote.setValue(size)
            values.append(value())
        for quote in quotes:
            quote.setValue(0)
        return values

    middle, (down, up) = value(), either_way(bumps)
    slopes = [low - high for low, high in (either_way([bump]) for bump in bumps)]
    return {
        "value": middle,
        "duration": (down - up) / (2 * BUMP * middle),
        "convexity": (down + up - 2 * middle) / (BUMP**2 * middle),
        "keyRates": [slope / (2 * BUMP * middle) for slope in slopes],
    }


def timed(value, runs):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = risk(value)
        times.append(1000 * (time.perf_counter() - start))
    return {**result, "ms": min(times)}


engines, bonds, netted = {}, [], defaultdict(float)
for terms in book["bonds"]:
    end, spread = day(terms["maturity"]), terms["spreadBp"] / 10_000
    if spread not in engines:
        spreaded = ql.ZeroSpreadedTermStructure(discounting, ql.QuoteHandle(ql.SimpleQuote(spread)))
        engines[spread] = ql.DiscountingBondEngine(ql.YieldTermStructureHandle(spreaded))
    dates = ql.Schedule(today - 200, end, ql.Period("6M"), NO_CALENDAR, ql.Unadjusted, ql.Unadjusted,
                        ql.DateGeneration.Backward, ql.Date.isEndOfMonth(end))
    bond = ql.FixedRateBond(0, terms["face"], dates, [terms["couponPct"] / 100], ql.ActualActual(ql.ActualActual.ISMA),
                            ql.Unadjusted)
    bond.setPricingEngine(engines[spread])
    bonds.append(bond)
    for flow in bond.cashflows():
        days = flow.date() - today
        if days > 0:
            netted[days] += flow.amount() * math.exp(-spread * days / 365)

by_bond = timed(lambda: sum(bond.NPV() for bond in bonds), 1)

# Without the bonds, a bump no longer has to notify each of them.
bond = spreaded = None
bonds.clear()
engines.clear()
leg = ql.Leg([ql.SimpleCashFlow(netted[days], today + days) for days in sorted(netted)])
by_day = timed(lambda: ql.CashFlows.npv(leg, discounting, False), book["rounds"])

json.dump({"version": ql.__version__, "days": len(netted), "byBond": by_bond, "byDay": by_day}, sys.stdout)
