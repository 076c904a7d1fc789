import { parseDay } from '#market';
import { decide, emptyLedger, evolve, readSubmission } from '#portfolio';
import { Book, cashflowsReport, positionsReport, riskReport } from '#risk';

/** The clock of every event in these tests, far enough ahead that no date is refused for being early. */
export const NOW = '2200-01-01T00:00:00.000Z';

/** A ledger with one portfolio's live projection, fed as the service feeds it. An event needs no id. */
export class Scene {
  ledger = emptyLedger();
  books = new Map();

  when(...events) {
    for (const event of events.flat()) {
      const position = this.ledger.position + 1;
      const { id, source, fact } = readSubmission({ id: `e-${position}`, ...event });
      const stamp = { position, id, source, recordedAt: NOW, actor: 'test' };
      decide(this.ledger, fact, stamp);
      const change = evolve(this.ledger, fact, stamp);
      for (const book of this.books.values()) book.notice(change);
    }
    return this;
  }

  valuation({ portfolio = 'fund', asOf } = {}) {
    if (asOf) return new Book(this.ledger, portfolio, parseDay(asOf)).valuation();
    if (!this.books.has(portfolio)) this.books.set(portfolio, new Book(this.ledger, portfolio));
    return this.books.get(portfolio).valuation();
  }

  risk(view) {
    return riskReport(this.valuation(view));
  }

  positions(view) {
    return positionsReport(this.ledger, this.valuation(view));
  }

  cashflows(view) {
    return cashflowsReport(this.valuation(view)).cashflows;
  }

  get cash() {
    return this.positions().cash;
  }
}

export function given(...events) {
  return new Scene().when(...events);
}

/** The refusal that some work throws. */
export function refusalOf(work) {
  try {
    work();
  } catch (error) {
    if (error.name === 'Refusal') return error;
    throw error;
  }
  throw new Error('Nothing was refused');
}
