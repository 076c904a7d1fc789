"""Bond flows, accrued interest, yield measures and spreads, by QuantLib's FixedRateBond."""
import itertools

import QuantLib as ql

import curves
from conventions import (CALENDARS, DAY_COUNTS, EVERY_DAY, FREQUENCIES, TIME, any_day, cycle_date, day_counter,
                         ends_february, miscounted, schedule)

SHAPES = ["regular", "short", "long", "ex-dividend", "calendar", "everything", "zero"]


def any_bond(rng, day_count, frequency, shape):
    """The terms, the first day of interest that is tested, and QuantLib's bond."""
    while True:
        maturity = any_day(rng, 2024, 2060)
        periods = rng.choice([1, 2, 3, frequency * rng.randint(2, 10), frequency * rng.randint(11, 30)])
        terms = {"couponPct": 0 if shape == "zero" else rng.randint(1, 80) / 8, "maturity": maturity,
                 "frequency": frequency, "dayCount": day_count}
        start, first = cycle_date(maturity, frequency, periods), cycle_date(maturity, frequency, periods - 1)
        if shape == "short":
            start = terms["accrualStart"] = start + rng.randint(1, first - start - 1)
        if shape in ("long", "everything"):
            start = terms["accrualStart"] = start - rng.randint(1, 500 // frequency)
            terms["firstCoupon"] = first
        if shape in ("ex-dividend", "everything"):
            terms["exDividendDays"] = rng.randint(1, 14)
        if shape in ("calendar", "everything") or (shape == "zero" and rng.random() < 0.5):
            terms["calendar"] = rng.choice(list(CALENDARS))
        # With no first day of interest there is an earlier coupon, which a calendar may move past `start`.
        issue = terms.get("accrualStart") or cycle_date(maturity, frequency, periods + 1)
        dates = schedule(issue, maturity, frequency, terms.get("firstCoupon", ql.Date()))
        # QuantLib pays such a period its day count, not rate/frequency. The tests derive these by hand.
        if not (day_count.startswith("30") and any(ends_february(day) for day in dates)):
            break
    calendar = CALENDARS.get(terms.get("calendar"), EVERY_DAY)
    ex_period = ql.Period(terms["exDividendDays"], ql.Days) if "exDividendDays" in terms else ql.Period()
    counter = day_counter(day_count, issue, maturity, frequency)
    bond = ql.FixedRateBond(0, 100, dates, [terms["couponPct"] / 100], counter,
                            ql.Following, 100, ql.Date(), calendar, ex_period, calendar, ql.Unadjusted, False)
    return terms, start, bond


def settlements(rng, terms, start, bond, count):
    """Days on and around the dates at which something changes, and one anywhere."""
    coupons = [coupon for coupon in map(ql.as_coupon, bond.cashflows()[:-1]) if coupon.accrualEndDate() > start]
    moved = [coupon for coupon in coupons if coupon.date() != coupon.accrualEndDate()]
    coupon = rng.choice(moved or [coupons[0], rng.choice(coupons), coupons[-1]])
    end, paid, last = coupon.accrualEndDate(), coupon.date(), coupons[-1].date()
    wanted = [start + rng.randrange(coupons[0].date() - start)]
    if "exDividendDays" in terms:
        wanted += [coupon.exCouponDate() - 1, coupon.exCouponDate()]
    edges = [end, end - 1, end + 1, paid - 1, paid, last - 1, start, start - 9, start + rng.randrange(last - start)]
    rng.shuffle(edges)
    earliest = start - 9 if "accrualStart" in terms else start
    days = [day for day in dict.fromkeys(wanted + [end] * bool(moved) + edges)
            if earliest <= day < last and not miscounted(terms["dayCount"], day, end)]
    return sorted(days[:count])


def measures(rng, terms, bond, day):
    yield_pct = round(rng.choice([rng.uniform(-1.5, 0), rng.uniform(0, 6), rng.uniform(0, 15)]), 2)
    rate = ql.InterestRate(yield_pct / 100, bond.dayCounter(), ql.Compounded, terms["frequency"])
    of = ql.BondFunctions
    return [day, yield_pct, of.cleanPrice(bond, rate, day), of.accruedAmount(bond, day),
            of.duration(bond, rate, ql.Duration.Macaulay, day), of.duration(bond, rate, ql.Duration.Modified, day),
            of.convexity(bond, rate, day)]


def bond_cases(rng):
    for day_count, frequency, shape in itertools.product(DAY_COUNTS, FREQUENCIES, SHAPES):
        terms, start, bond = any_bond(rng, day_count, frequency, shape)
        ql.Settings.instance().evaluationDate = start
        flows = [[flow.date(), flow.amount()] for flow in bond.cashflows() if flow.amount() > 0 and flow.date() > start]
        yield {"terms": terms, "from": start, "count": len(flows), "total": sum(amount for _, amount in flows),
               "paidDaySum": sum(day - start for day, _ in flows), "first": flows[:2], "last": flows[-2:],
               "settlements": [measures(rng, terms, bond, day) for day in settlements(rng, terms, start, bond, 6)]}


def spread_cases(rng):
    for day_count, shape in itertools.product(DAY_COUNTS, SHAPES):
        terms, start, bond = any_bond(rng, day_count, rng.choice(FREQUENCIES), shape)
        day = rng.choice(settlements(rng, terms, start, bond, 4))
        quotes = curves.zero_quotes(rng, day)
        curve = curves.build(quotes)
        rule = (TIME, ql.Continuous, ql.Annual)
        dirty = ql.CashFlows.npv(bond.cashflows(), curve, rng.uniform(-0.01, 0.06), *rule, False, day, day)
        price = round(dirty - ql.BondFunctions.accruedAmount(bond, day), 4)
        spread = ql.BondFunctions.zSpread(bond, price, curve, *rule, day, 1e-14, 1000)
        yield {"terms": terms, "quotes": quotes, "price": price, "spread": spread}
