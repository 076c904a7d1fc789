import { CALENDAR_NAMES, CALENDARS, dayText } from '#market';
import { curveOf, day, expectWithin } from '../market/support.js';
import { casesOf, named } from './values.js';

test.each(CALENDAR_NAMES)("the %s calendar closes on QuantLib's holidays from 1990 to 2110", (name) => {
  const expected = casesOf('holidays')
    .filter(([calendar]) => calendar === name)
    .flatMap(([, year, days]) => days.map((text) => `${year}-${text}`));
  const closed = [];
  for (let at = day('1990-01-01'); at <= day('2110-12-31'); at++) {
    const isWeekend = [0, 6].includes(new Date(at * 86_400_000).getUTCDay());
    if (CALENDARS[name].isBusinessDay(at) === isWeekend) closed.push(dayText(at));
  }
  expect(closed).toEqual(expected);
});

const curves = named(casesOf('curves'), ({ quotes }) => `${quotes.kind} ${quotes.date}`);

test.each(curves)("a curve has QuantLib's discount factors, %s", (_name, { quotes, discounts }) => {
  const curve = curveOf(quotes);
  for (const [daysAhead, discount] of discounts)
    expectWithin(1e-11, curve.discount(curve.date + daysAhead) / discount, 1);
});
