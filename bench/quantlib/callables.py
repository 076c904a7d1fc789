"""Key rates of the callable bonds on standard input: by QuantLib's tree, timed, and by a fine grid, as the reference."""
import json
import sys
import time

import numpy as np
import QuantLib as ql
from scipy.linalg import solve_banded

BUMP = 1e-4
TIME = ql.Actual365Fixed()
GRID_DEVIATIONS = 7

job = json.load(sys.stdin)
day = ql.DateParser.parseISO
today = ql.Settings.instance().evaluationDate = day(job["curve"]["date"])
years = lambda date: TIME.yearFraction(today, date)
pillars = [today + ql.Period(point["tenor"]) for point in job["curve"]["points"]]
nominal = lambda tenor: int(tenor[:-1]) / (12 if tenor[-1] == "M" else 1)
factors = [np.exp(-point["ratePct"] / 100 * nominal(point["tenor"])) for point in job["curve"]["points"]]
curve = ql.DiscountCurve([today, *pillars], [1, *factors], TIME)
curve.enableExtrapolation()
keys = [today + ql.Period(tenor) for tenor in job["keyRates"]]


def callable_bond(terms):
    maturity = day(terms["maturity"])
    start = maturity - ql.Period(maturity.year() - today.year() + 1, ql.Years)
    dates = ql.Schedule(start, maturity, ql.Period("6M"), ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted,
                        ql.DateGeneration.Backward, False)
    calls = ql.CallabilitySchedule()
    for call in terms["calls"]:
        calls.append(ql.Callability(ql.BondPrice(call["price"], ql.BondPrice.Clean), ql.Callability.Call, day(call["date"])))
    counter = ql.ActualActual(ql.ActualActual.ISMA)
    return ql.CallableFixedRateBond(0, 100, dates, [terms["couponPct"] / 100], counter, ql.Unadjusted, 100, start, calls)


def on_tree(terms, steps):
    """One price, and one more for each key that the bond reaches: the least work that gives key rates."""
    spread = terms["spreadBp"] / 10000
    shifts = [ql.SimpleQuote(spread) for _ in keys]
    shifted = ql.SpreadedLinearZeroInterpolatedTermStructure(
        ql.YieldTermStructureHandle(curve), [ql.QuoteHandle(shift) for shift in shifts], keys)
    shifted.enableExtrapolation()
    bond = callable_bond(terms)

    def price():
        model = ql.HullWhite(ql.YieldTermStructureHandle(shifted), terms["meanReversion"], terms["volBp"] / 10000)
        bond.setPricingEngine(ql.TreeCallableFixedRateBondEngine(model, steps))
        return bond.NPV()

    def duration(shift):
        shift.setValue(spread + BUMP)
        bumped = price()
        shift.setValue(spread)
        return (1 - bumped / value) / BUMP

    start = time.process_time()
    value = price()
    durations = [duration(shift) if foot < bond.maturityDate() else 0 for shift, foot in zip(shifts, [today, *keys])]
    return {"value": value, "keyRates": durations, "ms": 1000 * (time.process_time() - start)}


def on_grid(terms, states, steps_a_period):
    """Crank-Nicolson on the model's own equation, for the curve and for each key bumped either way, side by side."""
    reversion, volatility = terms["meanReversion"], terms["volBp"] / 10000
    decayed = lambda rate, t: -np.expm1(-rate * t) / rate
    flows = {}
    for flow in callable_bond(terms).cashflows():
        if flow.date() > today:
            flows[years(flow.date())] = flows.get(years(flow.date()), 0) + flow.amount()
    calls = {years(day(call["date"])): call["price"] for call in terms["calls"]}
    times = [0, *sorted(flows)]

    def drift_discount(t):
        """What the short rate's fitted path discounts by. The grid holds only the rate's distance from that path."""
        heights = np.array([np.interp(t, [years(key) for key in keys], row) for row in np.eye(len(keys))])
        shifts = terms["spreadBp"] / 10000 + BUMP * np.concatenate([[0], heights, -heights])
        variance = (volatility / reversion) ** 2 * (t - 2 * decayed(reversion, t) + decayed(2 * reversion, t))
        return curve.discount(t) * np.exp(-shifts * t - variance / 2)

    x, dx = np.linspace(-1, 1, states, retstep=True)
    reach = GRID_DEVIATIONS * volatility * np.sqrt(decayed(2 * reversion, times[-1]))
    x, dx = reach * x, reach * dx
    diffusion, pull = volatility**2 / (2 * dx**2), reversion * x / (2 * dx)
    up, down = diffusion - pull, diffusion + pull
    up[-1] = down[0] = 0
    values = np.zeros((states, 1 + 2 * len(keys)))
    for earlier, later in reversed(list(zip(times, times[1:]))):
        values = np.minimum(values, calls.get(later, np.inf)) + flows[later]
        half = (later - earlier) / steps_a_period / 2
        bands = np.array([-half * np.roll(up, 1), 1 + half * (up + down + x), -half * np.roll(down, -1)])
        implicit = lambda known: solve_banded((1, 1), bands, known, check_finite=False)
        # The first step is two implicit halves, which damp the ringing that a call's kink would set off.
        values = implicit(implicit(values))
        for _ in range(steps_a_period - 1):
            values = 2 * implicit(values) - values
        values *= drift_discount(later) / drift_discount(earlier)
    value, (ups, downs) = values[states // 2, 0], values[states // 2, 1:].reshape(2, -1)
    return {"value": value, "keyRates": list((downs - ups) / (2 * BUMP * value))}


json.dump({
    "reference": [on_grid(terms, 4001, 24) for terms in job["bonds"]],
    "halfAsFine": [on_grid(terms, 2001, 12) for terms in job["bonds"]],
    "trees": [{"steps": steps, "bonds": [on_tree(terms, steps) for terms in job["bonds"]]} for steps in job["treeSteps"]],
}, sys.stdout)
