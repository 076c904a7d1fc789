import { Failure, portfolioPath } from '../api/client.js';
import type { PolicyInForce, Proposal, RiskReport, Stress, ViewReport } from '../api/shapes.js';
import { type Answer, useAnswer } from '../api/use-answer.js';
import type { Standing } from '../parts/tiles.js';

const SAME_SHARE_OF_ASSETS = 1e-8;

export interface Pair<Data> {
  before: Data;
  after: Data;
}

/** A view of the book that the optimizer saw, without the trades and with them. */
function useBeforeAndAfter<Data>(proposal: Proposal, view: string): Answer<Pair<Data>> {
  const { portfolio, position, instruments } = proposal;
  // What is paid to unwind a swap leaves cash just as a fee does.
  const trades = proposal.trades.map(({ instrument, quantity, price, cost, upfront = '0' }) => {
    return { instrument, quantity, price, fees: (cost + Number(upfront)).toFixed(4) };
  });
  const options = { follows: 'nothing' as const, query: { position } };
  const before = useAnswer<Data>(portfolioPath(portfolio, view), options);
  const after = useAnswer<Data>(portfolioPath(portfolio, `what-if/${view}`), {
    ...options,
    body: { instruments, trades },
  });
  if (before.data && after.data) return { data: { before: before.data, after: after.data } };
  return { failure: before.failure ?? after.failure };
}

/** What a proposal does beyond the two reports that it carries. It is worked out again, so it is checked against them. */
export function useEffectOf(proposal: Proposal) {
  const { portfolio, position } = proposal;
  const policy = useAnswer<PolicyInForce>(portfolioPath(portfolio, 'policy'), {
    follows: 'nothing',
    query: { position },
  });
  const stress = useBeforeAndAfter<Stress>(proposal, 'stress');
  const limits = useBeforeAndAfter<ViewReport<'limits'>>(proposal, 'limits');

  const agrees = ({ surplus }: Stress, report: RiskReport) =>
    Math.abs(surplus - report.surplus) <= Math.max(1, SAME_SHARE_OF_ASSETS * Math.abs(report.assets.value));
  const isOff =
    stress.data && !(agrees(stress.data.before, proposal.before) && agrees(stress.data.after, proposal.after));
  const message = `Valued again, the book is not the one that version ${proposal.engine} recorded, so this is left out.`;
  const checked = <Data>(answer: Answer<Data>): Answer<Data> =>
    isOff ? { failure: new Failure(409, 'differs', message) } : answer;

  const readings = policy.data && checked(limits).data;
  const standingOf = (side: keyof Pair<unknown>): Standing => ({
    risk: proposal[side],
    limits: readings?.[side].limits ?? [],
    protect: policy.data?.policy?.protect ?? 'surplus',
  });
  return { stress: checked(stress), limits: checked(limits), before: standingOf('before'), after: standingOf('after') };
}
