import type { Terms } from '#instruments';
import type { Ledger } from '#portfolio';

/** An instrument's terms as one event defined or corrected them. */
export interface TermsRevision {
  position: number;
  terms: Terms;
}

/** The log that a back-test reads. It is never changed. */
export interface Source {
  ledger: Ledger;
  /** Every version of each corrected instrument's terms, oldest first. The ledger has only the last. */
  revisions: ReadonlyMap<string, readonly TermsRevision[]>;
}
