import { z } from 'zod';
import { validated } from '#basics';
import { decodeText, parseJson } from '#formats';
import { type ViewName, whatIfSchema } from '#risk';
import { ViewQuery, viewRequestSchema } from '#service';
import type { Context } from './context.js';
import { readInput } from './read-input.js';
import { viewText } from './tables/views.js';

export async function showView(context: Context, view: ViewName, portfolio: string): Promise<void> {
  const { whatIf: file, ...request } = context.options(
    viewRequestSchema(view).extend({ whatIf: z.string().optional() }),
  );
  const whatIf = file === undefined ? undefined : validated(whatIfSchema, parseJson(decodeText(await readInput(file))));
  const report = await context.ask(new ViewQuery(view, portfolio, request, whatIf));
  await context.show(report, () => `${whatIf ? 'What if: ' : ''}${viewText(view, report)}`);
}
