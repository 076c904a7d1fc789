"""Swaps by QuantLib's OvernightIndexedSwap and VanillaSwap, on indices that fix every calendar day with no lag."""
import collections
import itertools

import QuantLib as ql

import curves
from conventions import DAY_COUNTS, EVERY_DAY, FREQUENCIES, TIME, any_day, day_counter, miscounted, months, schedule

CURRENCIES = {"USD": (ql.USDCurrency(), ql.Actual360()), "EUR": (ql.EURCurrency(), ql.Actual360()),
              "GBP": (ql.GBPCurrency(), TIME), "JPY": (ql.JPYCurrency(), TIME)}
# "gaps" has no fixings at weekends, and "unfixed" has none at all: an earlier curve stands in.
AGES = ["forward", "spot", "seasoned", "gaps", "unfixed"]


def any_terms(rng, today, floating, age, day_count):
    while True:
        start = {"forward": today + rng.randint(1, 1500), "spot": today}.get(age) or today - rng.randint(1, 800)
        maturity = rng.choice([start + months(12 * rng.randint(3, 30)),
                               any_day(rng, today.year() + 5, today.year() + 9)])
        frequency = rng.choice([1, 1, 2, *FREQUENCIES])
        if maturity <= start:
            continue
        dates = list(schedule(start, maturity, frequency))
        if not any(miscounted(day_count, *period) for period in zip(dates, dates[1:])):
            return {"currency": rng.choice(list(CURRENCIES)), "start": start, "maturity": maturity,
                    "fixedPct": round(rng.uniform(-0.5, 6), 3), "frequency": frequency, "dayCount": day_count,
                    "floating": floating}


def build(terms, handle):
    start, maturity, frequency = terms["start"], terms["maturity"], terms["frequency"]
    currency, basis = CURRENCIES[terms["currency"]]
    fixed = (ql.Swap.Receiver, 1, schedule(start, maturity, frequency), terms["fixedPct"] / 100,
             day_counter(terms["dayCount"], start, maturity, frequency))
    if terms["floating"] == "overnight":
        index = ql.OvernightIndex("overnight", 0, currency, EVERY_DAY, basis, handle)
        return ql.OvernightIndexedSwap(*fixed, index), index
    index = ql.IborIndex("term", ql.Period(terms["floating"]), 0, currency, EVERY_DAY, ql.Unadjusted, False,
                         basis, handle)
    resets = schedule(start, maturity, {"3M": 4, "6M": 2}[terms["floating"]])
    return ql.VanillaSwap(*fixed, resets, index, 0, basis), index


def publish_fixings(index, terms, today, age, cycle_pct, earlier):
    start = terms["start"]
    if terms["floating"] == "overnight":
        periods = [(start + n, start + n + 1) for n in range(today - start)]
    else:
        dates = list(schedule(start, terms["maturity"], {"3M": 4, "6M": 2}[terms["floating"]]))
        periods = [period for period in zip(dates, dates[1:]) if period[0] <= today]
    for day, end in periods:
        if age != "unfixed" and not (age == "gaps" and day.weekday() in (ql.Saturday, ql.Sunday)):
            index.addFixing(day, cycle_pct[(day - start) % len(cycle_pct)] / 100)
        elif day < today:
            index.addFixing(day, earlier.forwardRate(day, end, index.dayCounter(), ql.Simple).rate())


def swap_cases(rng):
    for floating, age, day_count in itertools.product(["overnight", "3M", "6M"], AGES, DAY_COUNTS):
        ql.IndexManager.instance().clearHistories()
        today = any_day(rng, 2020, 2032)
        terms = any_terms(rng, today, floating, age, day_count)
        case = {"terms": terms, "age": age, "fixingsPct": [round(rng.uniform(-0.6, 5.5), 2) for _ in range(5)]}
        earlier = None
        if age in ("gaps", "unfixed"):
            case["earlier"] = curves.zero_quotes(rng, terms["start"] - rng.randint(0, 20), 2)
            earlier = curves.build(case["earlier"])
        case["quotes"] = curves.zero_quotes(rng, today)
        curve = curves.build(case["quotes"])
        handle = ql.RelinkableYieldTermStructureHandle(curve)
        swap, index = build(terms, handle)
        publish_fixings(index, terms, today, age, case["fixingsPct"], earlier)
        swap.setPricingEngine(ql.DiscountingSwapEngine(handle, False))

        net = collections.Counter()
        for leg, sign in ((swap.leg(0), 1), (swap.leg(1), -1)):
            for flow in leg:
                net[flow.date()] += sign * flow.amount()
        case["paid"] = sum(amount for day, amount in net.items() if day <= today)
        case["next"] = sorted([day, amount] for day, amount in net.items() if day > today)[:2]
        case["value"] = swap.NPV()
        if age == "forward" or (age == "spot" and floating == "overnight"):
            case["parPct"] = 100 * swap.fairRate()
        shifted = ql.ZeroSpreadedTermStructure(ql.YieldTermStructureHandle(curve), ql.QuoteHandle(ql.SimpleQuote(0.01)))
        shifted.enableExtrapolation()
        handle.linkTo(shifted)
        case["valueUp100Bp"] = swap.NPV()
        yield case
