"""European options by QuantLib's Black and Bachelier engines, and callable bonds on its Hull-White tree."""
import math

import QuantLib as ql

import curves
from conventions import EVERY_DAY, TIME, day_counter, months, schedule


def market(rng):
    ql.IndexManager.instance().clearHistories()
    today = ql.Date(rng.randint(1, 27), rng.randint(1, 12), rng.randint(2020, 2030))
    quotes = curves.zero_quotes(rng, today, 4)
    shift = ql.SimpleQuote(0)
    curve = ql.ZeroSpreadedTermStructure(ql.YieldTermStructureHandle(curves.build(quotes)), ql.QuoteHandle(shift))
    curve.enableExtrapolation()
    return today, quotes, shift, ql.YieldTermStructureHandle(curve)


def shifted(shift, value, sizes=(0, 0.01, -0.01)):
    values = []
    for size in sizes:
        shift.setValue(size)
        values.append(value())
    shift.setValue(0)
    return values


def bond_terms(rng, today, least_years, most_years, coupon_pct):
    maturity = ql.Date(15, rng.randint(1, 12), today.year() + rng.randint(least_years, most_years))
    frequency = rng.choice([1, 2])
    start = maturity - months(12 * (maturity.year() - today.year() + 1))
    terms = {"couponPct": coupon_pct, "maturity": maturity, "frequency": frequency}
    return terms, schedule(start, maturity, frequency), day_counter("ACT/ACT", start, maturity, frequency)


def bond_option(rng, today, handle):
    underlying, dates, counter = bond_terms(rng, today, 6, 30, round(rng.uniform(0, 7), 2))
    bond = ql.FixedRateBond(0, 100, dates, [underlying["couponPct"] / 100], counter, ql.Unadjusted)
    expiry = today + rng.randint(5, 900)
    forward = lambda: ql.CashFlows.npv(bond.cashflows(), handle, False, expiry, expiry) - bond.accruedAmount(expiry)
    terms = {"kind": "bondOption", "right": rng.choice(["call", "put"]), "expiry": expiry,
             "strike": round(forward() * rng.uniform(0.92, 1.08), 2), "volPct": round(rng.uniform(2, 15), 1)}
    right = ql.Option.Call if terms["right"] == "call" else ql.Option.Put
    deviation = terms["volPct"] / 100 * math.sqrt(TIME.yearFraction(today, expiry))
    value = lambda: ql.blackFormula(right, terms["strike"], forward(), deviation, handle.discount(expiry)) / 100
    return {"terms": terms, "underlying": underlying}, value


def rate_option(kind, rng, today, handle):
    start = today + months(rng.randint(1, 60))
    maturity = start + months(12 * rng.randint(1, 20))
    floating = rng.choice(["3M", "6M"])
    resets = schedule(start, maturity, {"3M": 4, "6M": 2}[floating])
    index = ql.IborIndex("term", ql.Period(floating), 0, ql.USDCurrency(), EVERY_DAY, ql.Unadjusted, False,
                         ql.Actual360(), handle)
    rate = handle.forwardRate(start, maturity, TIME, ql.Continuous).rate()
    terms = {"kind": kind, "maturity": maturity, "strikePct": round(100 * rate + rng.uniform(-1, 1), 2),
             "volBp": rng.randint(30, 150)}
    strike, vol = terms["strikePct"] / 100, ql.QuoteHandle(ql.SimpleQuote(terms["volBp"] / 10000))
    if kind == "swaption":
        terms |= {"expiry": start, "right": rng.choice(["payer", "receiver"]), "frequency": rng.choice([1, 2])}
        side = ql.Swap.Payer if terms["right"] == "payer" else ql.Swap.Receiver
        swap = ql.VanillaSwap(side, 1, schedule(start, maturity, terms["frequency"]), strike, ql.Actual360(), resets,
                              index, 0, ql.Actual360())
        option = ql.Swaption(swap, ql.EuropeanExercise(start))
        option.setPricingEngine(ql.BachelierSwaptionEngine(handle, vol))
    else:
        terms |= {"start": start, "floating": floating}
        leg = ql.IborLeg([1], resets, index, ql.Actual360(), ql.Unadjusted)
        option = (ql.Cap if kind == "cap" else ql.Floor)(leg, [strike])
        option.setPricingEngine(ql.BachelierCapFloorEngine(handle, vol))
    return {"terms": terms}, option.NPV


def option_cases(rng):
    for kind in ["bondOption", "swaption", "cap", "floor"] * 12:
        today, quotes, shift, handle = market(rng)
        case, value = bond_option(rng, today, handle) if kind == "bondOption" else rate_option(kind, rng, today, handle)
        yield {**case, "quotes": quotes, "values": shifted(shift, value)}


def callable_cases(rng):
    for rights in [["calls"], ["calls"], ["puts"], ["calls", "puts"]] * 4:
        today, quotes, shift, handle = market(rng)
        level = 100 * handle.zeroRate(10, ql.Continuous).rate()
        terms, dates, counter = bond_terms(rng, today, 6, 25, round(max(0.25, level + rng.uniform(-0.5, 1.5)), 2))
        terms |= {"volBp": rng.randint(50, 130), "meanReversion": rng.choice([0.01, 0.03, 0.1])}
        # The tree moves an exercise that is within a week of a coupon, so these are on a coupon date or far from one.
        offset = rng.choice([0, 0, 45])
        days = [day + offset for day in list(dates)[:-1] if day > today + 365][::rng.choice([1, 2, 5])]
        exercises = ql.CallabilitySchedule()
        for right in rights:
            price, side = (101, ql.Callability.Call) if right == "calls" else (98, ql.Callability.Put)
            own = days[rights.index(right)::len(rights)]
            terms[right] = [{"date": day, "price": price} for day in own]
            for day in own:
                exercises.append(ql.Callability(ql.BondPrice(price, ql.BondPrice.Clean), side, day))
        bond = ql.CallableFixedRateBond(0, 100, dates, [terms["couponPct"] / 100], counter, ql.Unadjusted, 100,
                                        dates[0], exercises)

        def dirty():
            model = ql.HullWhite(handle, terms["meanReversion"], terms["volBp"] / 10000)
            bond.setPricingEngine(ql.TreeCallableFixedRateBondEngine(model, 1200))
            return bond.NPV()

        # A tree's price moves in small steps, which a narrower bump would magnify.
        value, up, down = shifted(shift, dirty, (0, 0.001, -0.001))
        yield {"terms": terms, "quotes": quotes, "price": value - bond.accruedAmount(today),
               "duration": (down - up) / 0.002 / value}
