import type { LoggerService } from '@nestjs/common';
import { destination, pino, stdTimeFunctions } from 'pino';
import { messageOf } from '#basics';

/** A driver's error also carries its query's parameters or its connection's settings, which stay out of the log. */
export function loggedError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  const { name: type, stack, code } = error as NodeJS.ErrnoException;
  return { type, message: messageOf(error), code, stack };
}

/** One JSON object a line, on standard error. It is silent until the service sets its level. */
export const logger = pino(
  {
    level: 'silent',
    serializers: { err: loggedError },
    timestamp: stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
  },
  destination({ fd: 2, sync: true }),
);

export const nestLogger: LoggerService = {
  log: (message: unknown) => logger.debug(message),
  warn: (message: unknown) => logger.warn(message),
  error: (message: unknown) => logger.error(message),
};
