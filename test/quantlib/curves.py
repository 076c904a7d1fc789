"""Par curves by QuantLib's bootstrap, and zero curves by its compounding and interpolation."""
import math

import QuantLib as ql

from conventions import EVERY_DAY, FREQUENCIES, TIME, any_day, months

COMPOUNDINGS = {"continuous": None, "annual": 1, "semiannual": 2, "quarterly": 4, "monthly": 12}
YEARS = ["1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "15Y", "20Y", "30Y", "50Y"]
SHORT = {1: ["1W", "6W", "3M", "26W", "9M"], 2: ["1W", "1M", "6W", "3M", "17W", "6M", "18M"], 3: ["2W", "4M", "8M"],
         4: ["4W", "2M", "3M", "9M"], 6: ["1W", "2M", "10M"], 12: ["2W", "1M", "5M"]}


def nominal_years(tenor):
    return int(tenor[:-1]) * {"W": 7 / 365, "M": 1 / 12, "Y": 1}[tenor[-1]]


def any_points(rng, tenors, count):
    short = rng.choice([-0.8, -0.3, 0, 1.5, 4, 5.5, 9]) + rng.uniform(-0.1, 0.1)
    slope = rng.uniform(-1.2, 1.5)
    smooth = lambda tenor: short - slope * math.expm1(-nominal_years(tenor) / 3)
    return [{"tenor": tenor, "ratePct": round(smooth(tenor) + rng.uniform(-0.02, 0.02), 3)}
            for tenor in rng.sample(tenors, count)]


def zero_quotes(rng, date, count=3):
    return {"date": date, "kind": "zero", "compounding": rng.choice(list(COMPOUNDINGS)),
            "points": any_points(rng, SHORT[2] + YEARS, count)}


def par_helper(date, point, frequency):
    end, rate = date + ql.Period(point["tenor"]), point["ratePct"] / 100
    quote = lambda value: ql.QuoteHandle(ql.SimpleQuote(value))
    if end <= date + months(12 // frequency):
        return ql.DepositRateHelper(quote(rate), ql.Period(point["tenor"]), 0, EVERY_DAY, ql.Unadjusted, False, TIME)
    periods = round(nominal_years(point["tenor"]) * frequency)
    coupons = [ql.SimpleCashFlow(100 * rate / frequency, date + months(n * 12 // frequency))
               for n in range(1, periods + 1)]
    bond = ql.Bond(0, EVERY_DAY, 100, end, date, [*coupons, ql.SimpleCashFlow(100, end)])
    return ql.BondHelper(quote(100), bond, False)


def build(quotes):
    date = quotes["date"]
    ql.Settings.instance().evaluationDate = date
    points = sorted(quotes["points"], key=lambda point: date + ql.Period(point["tenor"]))
    if quotes["kind"] == "par":
        helpers = [par_helper(date, point, quotes["frequency"]) for point in points]
        curve = ql.PiecewiseLogLinearDiscount(date, helpers, TIME, ql.IterativeBootstrap(1e-15))
    else:
        periods = COMPOUNDINGS[quotes["compounding"]]
        rule = (ql.Compounded, periods) if periods else (ql.Continuous, ql.Annual)
        factors = [ql.InterestRate(point["ratePct"] / 100, TIME, *rule).discountFactor(nominal_years(point["tenor"]))
                   for point in points]
        curve = ql.DiscountCurve([date, *(date + ql.Period(point["tenor"]) for point in points)], [1, *factors], TIME)
    curve.enableExtrapolation()
    return curve


def curve_cases(rng):
    for index in range(60):
        date = ql.Date(29, 2, 2024) if index % 15 == 0 else any_day(rng, 2012, 2040)
        count = rng.choice([1, 2, 5, 8, 11])
        if index < 42:
            frequency = FREQUENCIES[index % 6]
            quotes = {"date": date, "kind": "par", "frequency": frequency,
                      "points": any_points(rng, SHORT[frequency] + YEARS, count)}
        else:
            quotes = zero_quotes(rng, date, count)
        curve = build(quotes)
        pillars = [date + ql.Period(point["tenor"]) - date for point in quotes["points"]]
        days = sorted({*pillars, 1, rng.randint(2, 365), rng.randint(366, 11000), max(pillars) + 400, 150 * 365})
        yield {"quotes": quotes, "discounts": [[ahead, curve.discount(date + ahead)] for ahead in days]}
