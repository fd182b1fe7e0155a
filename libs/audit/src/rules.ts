/** The versions of the engine and of the filed rates, which together are the rules that a ledger was billed under. */
import { z } from 'zod';
import { ENGINE_VERSION } from '#engine';
import { FILED_RATES_VERSION } from '#rates';

export const versionsSchema = z.object({ engine: z.int(), rates: z.int() });
export type Versions = z.infer<typeof versionsSchema>;

export const RULES_IN_FORCE: Versions = { engine: ENGINE_VERSION, rates: FILED_RATES_VERSION };

export const isOlder = (rules: Versions, than: Versions): boolean =>
  rules.engine < than.engine || rules.rates < than.rates;

export const describeRules = ({ engine, rates }: Versions): string => `engine ${engine} and filed rates ${rates}`;
