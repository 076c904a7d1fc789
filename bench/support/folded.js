import { emptyLedger, evolve, readSubmission } from '#portfolio';

const stampFor = ({ position }, { id, source }) => {
  return { position: position + 1, id, source, recordedAt: '2026-01-01T00:00:00.000Z', actor: 'bench' };
};

/** Folds a submission in, and gives the change. */
export const fold = (ledger, submission) => evolve(ledger, submission.fact, stampFor(ledger, submission));

export function ledgerOf(events) {
  const ledger = emptyLedger();
  for (const event of events) fold(ledger, readSubmission(event));
  return ledger;
}
