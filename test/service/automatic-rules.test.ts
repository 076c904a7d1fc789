import { staleCurveWarnings } from '#risk';
import { isStillWanted } from '../../apps/service/src/watching/automatic-rules.js';
import { curveOn, opened, policy } from '../support/events.js';
import { given } from '../support/given.js';
import { matchedFund } from '../support/matched-fund.js';

const fund = matchedFund('fund');

test.each([
  ['a small tick', fund.tick(3.01), true],
  ['a tick that ends the breach', fund.tick(4), false],
  ['a new day', fund.tick(3, '2024-01-03'), false],
  ['a new policy', fund.policyWith({ auto: false }), false],
])('a solve that is overtaken by %s', (_name, event, isWanted) => {
  const scene = given(fund.events, fund.tick(3));
  const draft = { portfolio: 'fund', date: '2024-01-02', position: scene.ledger.position };
  expect(isStillWanted(scene.when(event).ledger, draft)).toBe(isWanted);
});

test.each([
  [undefined, '2024-01-09T23:59:59.999Z', 0],
  [undefined, '2024-01-10T00:00:00.000Z', 1],
  [0, '2024-01-05T23:59:59.999Z', 0],
  [0, '2024-01-06T00:00:00.000Z', 1],
])("with staleAfterDays %s, at %s Friday's curve has %d warnings", (staleAfterDays, instant, count) => {
  const { ledger } = given(curveOn('2024-01-05'), opened(), policy({}, [], { staleAfterDays }));
  expect(staleCurveWarnings(ledger, 'fund', instant)).toHaveLength(count);
});

test('the swap curve can be stale, and the liability curve cannot', () => {
  const old = ['swaps', 'supervisor'].map((curve) => curveOn('2023-12-01', 4, { curve }));
  const { ledger } = given(curveOn('2024-01-05'), old, opened({ swapCurve: 'swaps', liabilityCurve: 'supervisor' }));
  expect(staleCurveWarnings(ledger, 'fund', '2024-01-05T12:00:00.000Z')).toEqual([
    { code: 'stale-curve', message: expect.stringContaining('swaps') },
  ]);
});
