import type { Proposal } from '#optimizer';
import type { RiskReport } from '#risk';
import type { Receipt } from '#service';
import { type InputEvent, PORTFOLIO } from './generated-insurer.js';

/** The demo uses the service as anyone would: over HTTP. */
export class Client {
  constructor(private readonly url: string) {}

  async call<Answer>(path: string, body?: unknown): Promise<Answer> {
    const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
    const response = await fetch(`${this.url}/v1/${path}`, body === undefined ? {} : post);
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
    return (await response.json()) as Answer;
  }

  send(events: InputEvent | InputEvent[]): Promise<Receipt> {
    return this.call('events', events);
  }

  risk(query = ''): Promise<RiskReport> {
    return this.call(`portfolios/${PORTFOLIO}/risk${query}`);
  }

  propose(portfolio: string): Promise<Proposal> {
    return this.call(`portfolios/${portfolio}/proposals`, {});
  }

  approve({ id }: Proposal): Promise<Proposal> {
    return this.call(`proposals/${id}/approve`, { reason: 'Demonstration' });
  }
}
