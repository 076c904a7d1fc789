import { didYouMean, idField, record, Refusal, shown } from '#basics';
import { dayText } from '#market';
import { portfolioIn, publicationInForce } from '../lookups.js';
import { MOST_SCENARIOS, scenarioNameField, shiftFields, shiftRules, solvency2Fields } from '../scenarios.js';
import { eventKind } from './event-kind.js';

export const scenarioSet = eventKind({
  schema: record({ portfolio: idField, scenario: scenarioNameField, ...shiftFields }).check(shiftRules),
  decide(ledger, { portfolio, scenario, period }) {
    const { scenarios, terms } = portfolioIn(ledger, portfolio, 'data.portfolio');
    if (scenarios?.size === MOST_SCENARIOS && !scenarios.has(scenario)) {
      const message = `A portfolio has at most ${MOST_SCENARIOS} scenarios. A scenario.removed event makes room.`;
      throw Refusal.at('data.scenario', 'too-many-scenarios', message);
    }
    if (period && !publicationInForce(ledger, terms.curve, period.from)) {
      const message = `Curve ${shown(terms.curve)} has no publication on or before ${dayText(period.from)}. Publish the period's curves first.`;
      throw Refusal.at('data.period.from', 'too-little-history', message);
    }
  },
  evolve(ledger, { portfolio, scenario, ...shift }, _stamp, edit) {
    const known = portfolioIn(ledger, portfolio);
    edit.assign(known, 'scenarios', new Map(known.scenarios).set(scenario, shift));
    return { kind: 'scenarios', portfolio };
  },
});

export const scenarioRemoved = eventKind({
  schema: record({ portfolio: idField, scenario: idField }),
  decide(ledger, { portfolio, scenario }) {
    const { scenarios, policy } = portfolioIn(ledger, portfolio, 'data.portfolio');
    const isLimited = [policy?.limits, policy?.targets].some((side) =>
      Object.hasOwn(side?.maxScenarioLoss ?? {}, scenario),
    );
    if (isLimited && scenarios?.has(scenario)) {
      const message = `The policy limits the loss in ${shown(scenario)}. Set a policy without it first.`;
      throw Refusal.at('data.scenario', 'scenario-in-use', message);
    }
    if (scenarios?.has(scenario)) return;
    const message = `Portfolio ${shown(portfolio)} has no scenario ${shown(scenario)}.${didYouMean(scenario, scenarios?.keys() ?? [])}`;
    throw Refusal.at('data.scenario', 'unknown-scenario', message);
  },
  evolve(ledger, { portfolio, scenario }, _stamp, edit) {
    const known = portfolioIn(ledger, portfolio);
    edit.assign(known, 'scenarios', new Map([...(known.scenarios ?? [])].filter(([name]) => name !== scenario)));
    return { kind: 'scenarios', portfolio };
  },
});

export const solvency2Set = eventKind({
  schema: record({ portfolio: idField, ...solvency2Fields }),
  decide(ledger, { portfolio, shocks = [] }) {
    portfolioIn(ledger, portfolio, 'data.portfolio');
    const largestPct = Math.max(0, ...shocks.flatMap(({ upPct, downPct }) => [upPct, downPct]));
    if (largestPct === 0 || largestPct >= 1) return;
    const message =
      'Every upPct and downPct is under 1, so they look like fractions. They are in percent: write 61 for 61%.';
    throw Refusal.at('data.shocks', 'invalid-field', message);
  },
  evolve(ledger, { portfolio, ...parameters }, _stamp, edit) {
    edit.assign(portfolioIn(ledger, portfolio), 'solvency2', parameters);
    return { kind: 'scenarios', portfolio };
  },
});
