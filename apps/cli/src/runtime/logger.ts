import { destination, pino, stdSerializers, type Logger } from 'pino';
import type { Settings } from '#settings';

/** Only these fields: the database driver hangs its client, password and all, on some errors. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const { type, message, stack, code } = stdSerializers.err(error) as Record<string, unknown>;
  return { type, message, stack, code };
}

/** JSON lines on standard error. */
export function createLogger(settings: Settings, usualLevel: 'info' | 'warn'): Logger {
  return pino(
    {
      level: settings.TERMLEDGER_LOG_LEVEL ?? usualLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError },
    },
    destination({ dest: process.stderr.fd, sync: true }),
  );
}
