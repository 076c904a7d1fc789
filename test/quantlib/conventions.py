"""Ballast's calendars, schedules and day counts, in QuantLib's terms."""
import QuantLib as ql

EVERY_DAY = ql.NullCalendar()
TIME = ql.Actual365Fixed()
DAY_COUNTS = ["ACT/ACT", "30/360", "30E/360", "ACT/360", "ACT/365F"]
FREQUENCIES = [1, 2, 3, 4, 6, 12]

CALENDARS = {
    "US": ql.UnitedStates(ql.UnitedStates.GovernmentBond),
    "TARGET": ql.TARGET(),
    "UK": ql.UnitedKingdom(ql.UnitedKingdom.Settlement),
}
# Good Friday always closes Ballast's US calendar. This is the one on which QuantLib 1.29 stays open.
CALENDARS["US"].addHoliday(ql.Date(3, 4, 2015))


def holiday_cases(_rng):
    for name, calendar in CALENDARS.items():
        for year in range(1990, 2111):
            days = calendar.holidayList(ql.Date(1, 1, year), ql.Date(31, 12, year), False)
            yield [name, year, [day.ISO()[5:] for day in days]]


def months(count):
    return ql.Period(count, ql.Months)


def any_day(rng, first_year, last_year):
    """Half of these are among a month's last four days, where date rules go wrong."""
    end = ql.Date.endOfMonth(ql.Date(1, rng.choice([2, 8, *range(1, 13)]), rng.randint(first_year, last_year)))
    return end - (rng.choice([0, 0, 0, 1, 2, 3]) if rng.random() < 0.5 else rng.randrange(end.dayOfMonth()))


def cycle_date(maturity, frequency, periods_back):
    step = months(-periods_back * 12 // frequency)
    return EVERY_DAY.advance(maturity, step, ql.Unadjusted, ql.Date.isEndOfMonth(maturity))


def schedule(start, maturity, frequency, first=ql.Date()):
    dates = ql.Schedule(start, maturity, months(12 // frequency), EVERY_DAY, ql.Unadjusted, ql.Unadjusted,
                        ql.DateGeneration.Backward, ql.Date.isEndOfMonth(maturity), first)
    assert dates[0] == start
    return dates


def day_counter(name, start, maturity, frequency):
    if name != "ACT/ACT":
        return {"30/360": ql.Thirty360(ql.Thirty360.USA), "30E/360": ql.Thirty360(ql.Thirty360.European),
                "ACT/360": ql.Actual360(), "ACT/365F": TIME}[name]
    # Left to itself QuantLib steps a stub's notional periods from the first coupon, and drifts off month ends.
    reach = (maturity.year() - start.year() + 3) * frequency
    dates = [cycle_date(maturity, frequency, back) for back in range(reach, -4, -1)]
    regular = ql.Schedule(dates, EVERY_DAY, ql.Unadjusted, ql.Unadjusted, months(12 // frequency),
                          ql.DateGeneration.Backward, ql.Date.isEndOfMonth(maturity), [True] * (len(dates) - 1))
    return ql.ActualActual(ql.ActualActual.ISMA, regular)


def ends_february(day):
    return day.month() == 2 and ql.Date.isEndOfMonth(day)


def miscounted(name, start, end):
    """QuantLib 1.29 moves February's end to the 30th too late for a closing 31st to follow it."""
    return name == "30/360" and ends_february(start) and end.dayOfMonth() == 31
