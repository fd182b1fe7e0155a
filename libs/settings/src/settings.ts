import { z } from 'zod';
import { Refusal } from '#contract';

const MAX_PORT = 65_535;

function wholeNumber(most: number, least = 0): z.ZodType<number, string> {
  return z
    .string()
    .refine(
      (text) => /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most,
      `must be a whole number from ${least} to ${most}`,
    )
    .transform(Number);
}

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
    return true;
  } catch {
    return false;
  }
}

function isBroker(address: string): boolean {
  const port = Number(/^[\w.-]+:(\d+)$/.exec(address)?.[1]);
  return port >= 1 && port <= MAX_PORT;
}

const brokers = z
  .string()
  .transform((list) => list.split(',').map((address) => address.trim()))
  .refine((addresses) => addresses.every(isBroker), 'must be host:port, or several with commas between');
const kafkaName = z
  .string()
  .regex(/^[\w.-]{1,200}$/, 'must be at most 200 letters, digits, dots, dashes or underscores');
const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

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
  TERMLEDGER_ADMIN_KEY: z
    .string()
    .regex(/^[!-~]+$/, 'must be printable ASCII with no spaces')
    .optional(),
  KAFKA_BROKERS: brokers.optional(),
  TERMLEDGER_KAFKA_TOPIC_PREFIX: kafkaName.default('termledger'),
  TERMLEDGER_KAFKA_GROUP: kafkaName.optional(),
  TERMLEDGER_KAFKA_SESSION_TIMEOUT_MS: wholeNumber(300_000, 1_000).optional(),
  TERMLEDGER_AUTO_CLOSE_DAYS: wholeNumber(3650).optional(),
  TERMLEDGER_TIMEZONE: z.string().refine(isTimeZone, 'must be a time zone such as America/Chicago').default('UTC'),
  TERMLEDGER_LOG_LEVEL: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`).optional(),
});

/** Each setting goes by the name of its environment variable, in code as in the manual. */
export type Settings = Readonly<z.output<typeof settingsSchema>>;

const SECRETS = new Set<string>(['DATABASE_URL', 'TERMLEDGER_ADMIN_KEY'] satisfies (keyof Settings)[]);

/** An empty variable counts as unset. Throws a Refusal that names every bad setting. */
export function readSettings(environment: Readonly<Record<string, string | undefined>>): Settings {
  const result = settingsSchema.safeParse(Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  if (result.success) return result.data;
  throw new Refusal(
    result.error.issues.map(({ path, message }) => {
      const field = String(path[0]);
      return {
        field,
        message: SECRETS.has(field) ? message : `${message}; found ${JSON.stringify(environment[field])}`,
      };
    }),
  );
}
