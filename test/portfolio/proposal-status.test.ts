import { proposalIn, proposalStatus } from '#portfolio';
import { bond, cancel, curveOn, event, opened, swap, trade } from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import { record } from './recording.js';

const [DAY, NEXT] = ['2024-03-01', '2024-03-04'];
const offered = swap('S', 4, DAY, '2034-03-01');
const trades = [
  { instrument: 'note', quantity: '2000', price: '99', cost: 1 },
  { instrument: 'S', quantity: '-5000', cost: 1 },
];
const made = (id, more) =>
  event('proposal.made', {
    id,
    portfolio: 'fund',
    date: DAY,
    status: 'proposed',
    instruments: [offered.data],
    trades,
    ...more,
  });
const approve = (proposal = 'P') => event('proposal.approved', { portfolio: 'fund', proposal });
const reject = (proposal = 'P') => event('proposal.rejected', { portfolio: 'fund', proposal });
const fill = (id, instrument, quantity) =>
  trade(id, instrument, quantity, instrument === 'S' ? undefined : '99', DAY, { proposal: 'P' });
const fills = [fill('F1', 'note', '500'), fill('F2', 'S', '-5000'), fill('F3', 'note', '1500')];

function after(events) {
  const { ledger } = given(opened(), curveOn(DAY), bond('note', 4, '2029-02-15'));
  for (const next of [made('P'), ...events]) record(ledger, next);
  return ledger;
}
const statusOf = (ledger, id) => proposalStatus(ledger, proposalIn(ledger, id));

test.each([
  ['proposed', 'a tick of the same day', [curveOn(DAY, 5)]],
  ['superseded', 'a newer proposal', [made('Q')]],
  ['superseded', 'a newer proposal and then a later date', [made('Q'), curveOn(NEXT)]],
  ['expired', 'a later date', [curveOn(NEXT)]],
  ['expired', 'a later date and then a newer proposal', [curveOn(NEXT), made('Q', { date: NEXT })]],
  [
    'proposed',
    'a later date that is withdrawn',
    [curveOn(NEXT), event('curve.withdrawn', { curve: 'USD', date: NEXT })],
  ],
  ['approved', 'approval, whatever follows', [approve(), made('Q'), curveOn(NEXT)]],
  ['approved', 'some of its fills', [approve(), ...fills.slice(0, 2)]],
  ['approved', 'a fill the wrong way', [approve(), fills[0], fills[2], fill('F2', 'S', '5000')]],
  ['executed', 'all of its fills', [approve(), ...fills]],
  ['approved', 'a fill is cancelled', [approve(), ...fills, cancel('F1')]],
  ['rejected', 'rejection', [reject()]],
  ['rejected', 'rejection when part filled', [approve(), fills[0], reject()]],
])('a proposal is %s after %s', (status, _what, events) => {
  expect(statusOf(after(events), 'P')).toBe(status);
});

test.each(['unneeded', 'infeasible'])('a proposal that is %s stays so', (status) => {
  expect(statusOf(after([made('Q', { status }), curveOn(NEXT)]), 'Q')).toBe(status);
});

test('approval defines the instruments, and books nothing', () => {
  const ledger = after([approve()]);
  expect([after([]).instruments.has('S'), ledger.instruments.has('S')]).toEqual([false, true]);
  expect(ledger.portfolios.get('fund').trades.size).toBe(0);
});

test.each([
  ['proposal-closed', [approve(), approve()]],
  ['proposal-closed', [curveOn(NEXT), approve()]],
  ['proposal-closed', [approve(), ...fills, reject()]],
  ['orders-unfilled', [approve(), made('Q'), approve('Q')]],
  ['proposal-outdated', [swap('S', 5, DAY, '2034-03-01'), approve()]],
])('decision %# is a conflict: %s', (code, events) => {
  expect(refusalOf(() => after(events))).toMatchObject({ kind: 'conflict', code });
});
