import { destination, pino, stdSerializers, type Logger } from 'pino';
import type { Settings } from '#settings';

// In a thread, process.stderr has no descriptor.
const STANDARD_ERROR = 2;

/** Only these fields are logged, because the database driver attaches its client, with the password, to some errors. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const { type, message, stack, code } = stdSerializers.err(error) as Record<string, unknown>;
  return { type, message, stack, code };
}

/** Makes a logger that writes JSON lines to standard error. */
export function createLogger(settings: Settings, usualLevel: 'info' | 'warn'): Logger {
  return pino(
    {
      level: settings.TERMLEDGER_LOG_LEVEL ?? usualLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError },
    },
    destination({ dest: STANDARD_ERROR, sync: true }),
  );
}
