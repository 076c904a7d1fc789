import type { Progress } from '#backtest';
import { counted } from '#basics';
import { note } from '../output.js';

const BAR_WIDTH = 20;
const LINES_IN_A_LOG = 10;

/** One line that is written over on a terminal, and a few whole lines anywhere else. */
export class ProgressLine {
  private isShown = false;

  readonly show = ({ date, done, total, rebalances, infeasible }: Progress): void => {
    const text = `${date}: day ${done} of ${total}, ${counted(rebalances, 'rebalance')}${infeasible > 0 ? `, ${infeasible} infeasible` : ''}`;
    const share = (steps: number, days = done) => Math.floor((steps * days) / total);
    if (process.stderr.isTTY) {
      const line = `${'█'.repeat(share(BAR_WIDTH)).padEnd(BAR_WIDTH, '░')} ${text}`;
      process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
      this.isShown = true;
    } else if (share(LINES_IN_A_LOG) > share(LINES_IN_A_LOG, done - 1)) note(text);
  };

  clear(): void {
    if (this.isShown) process.stderr.write('\r\x1b[K');
  }
}
