import { z } from 'zod';
import { Refusal } from '#contract';
import { MAX_PORT, oneOf, wholeNumber } from './fields.js';
import { kafkaFields, kafkaGaps } from './kafka-settings.js';

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
    return true;
  } catch {
    return false;
  }
}

const settingsSchema = z.object({
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must be a URL such as postgres://user:password@host:5432/database')
    .optional(),
  TERMLEDGER_DATA_DIR: z.string().default('.termledger'),
  HOST: z
    .string()
    .refine((host) => z.hostname().or(z.ipv6()).safeParse(host).success, 'must be a host name or an IP address')
    .default('127.0.0.1'),
  PORT: wholeNumber(MAX_PORT).default(3000),
  TERMLEDGER_CLIENT_TIMEOUT_MS: wholeNumber(3_600_000, 1_000).default(60_000),
  TERMLEDGER_THREADS: wholeNumber(256).default(4),
  TERMLEDGER_THREAD_QUEUE: wholeNumber(10_000).default(64),
  TERMLEDGER_ADMIN_KEY: z
    .string()
    .regex(/^[!-~]+$/, 'must be printable ASCII with no spaces')
    .optional(),
  TERMLEDGER_SIGNING_KEY_FILE: z.string().optional(),
  ...kafkaFields,
  TERMLEDGER_AUTO_CLOSE_DAYS: wholeNumber(3650).optional(),
  TERMLEDGER_HOLD_DAYS: wholeNumber(36_500).optional(),
  TERMLEDGER_TIMEZONE: z.string().refine(isTimeZone, 'must be a time zone such as America/Chicago').default('UTC'),
  TERMLEDGER_LOG_LEVEL: oneOf(['debug', 'info', 'warn', 'error', 'silent']).optional(),
});

/** Each setting goes by the name of its environment variable, in code as in the manual. */
export type Settings = Readonly<z.output<typeof settingsSchema>>;

const SECRETS = new Set<string>(['DATABASE_URL', 'TERMLEDGER_ADMIN_KEY'] satisfies (keyof Settings)[]);

/** Reads the settings, treating an empty variable as unset. Throws a Refusal that names every bad setting. */
export function readSettings(environment: Readonly<Record<string, string | undefined>>): Settings {
  const result = settingsSchema.safeParse(Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  const problems = (result.error?.issues ?? []).map(({ path, message }) => {
    const field = String(path[0]);
    return { field, message: SECRETS.has(field) ? message : `${message}; found ${JSON.stringify(environment[field])}` };
  });
  problems.push(...kafkaGaps(environment));
  if (!result.success || problems.length > 0) throw new Refusal(problems);
  return result.data;
}

/** The time zone, if one was set. The default is good enough for "today", but not for the day of an event. */
export function chosenTimeZone({
  TERMLEDGER_TIMEZONE,
}: Readonly<Record<string, string | undefined>>): string | undefined {
  return TERMLEDGER_TIMEZONE ? readSettings({ TERMLEDGER_TIMEZONE }).TERMLEDGER_TIMEZONE : undefined;
}
