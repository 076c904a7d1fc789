import { printable } from '#basics';
import type { ApiKey } from '#event-store';
import type { MessageList, MessageView } from '#service';
import { sections, table } from './format.js';

export function keysText({ keys }: { keys: ApiKey[] }): string {
  if (keys.length === 0) return 'There are no keys.';
  const rows = keys.map(({ name, role, portfolios, createdAt, revokedAt }) => [
    ...[name, role, portfolios?.join(', ') ?? 'all'],
    ...[createdAt, revokedAt ?? ''],
  ]);
  return table(['Name', 'Role', 'Portfolios', 'Made', 'Revoked'], rows, 5);
}

const originText = ({ origin }: MessageView): string => `${origin.topic}/${origin.partition}@${origin.offset}`;

export function messagesText({ messages, counts }: MessageList): string {
  const rows = messages.map((each) => [String(each.sequence), each.id, each.state, originText(each), each.reason]);
  return sections(
    `${counts.waiting} waiting, ${counts.rejected} rejected, ${counts.dismissed} dismissed.`,
    rows.length > 0 && table(['Sequence', 'Message', 'State', 'Origin', 'Reason'], rows, 5),
  );
}

export function messageText(message: MessageView): string {
  const { id, state, receivedAt, code, reason, dismissedBy, text, valueBase64 } = message;
  const by = dismissedBy === undefined || state !== 'dismissed' ? '' : ` by ${dismissedBy}`;
  return sections(
    printable(`Message ${id}, from ${originText(message)} at ${receivedAt}, is ${state}${by}.`),
    state !== 'applied' && printable(`${code}: ${reason}`),
    text === null ? `In base64: ${valueBase64 ?? 'nothing'}` : text.split('\n').map(printable).join('\n'),
  );
}
