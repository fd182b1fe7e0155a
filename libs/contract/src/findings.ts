import { z } from 'zod';
import { amountField } from './entries.js';

export const FINDING_CODES = [
  'will-be-rejected',
  'void-hits-nothing',
  'doubtful-correction',
  'possible-duplicate',
  'look-alike-id',
  'new-account',
  'back-billing',
  'far-future',
  'same-day-changes',
  'rate-matches-nothing',
  'rate-conflict',
  'rate-jump',
  'liability-waived',
  'commitment-mismatch',
  'tisc-date',
  'opp-units-added',
  'letter-due',
] as const;
export type FindingCode = (typeof FINDING_CODES)[number];

/** A finding is a doubt about events that are valid. Only `cost` and `amount` may hold money or rates. */
export const findingSchema = z.object({
  id: z.string().describe('Stable for as long as the cause stands. A `finding.cleared` names it.'),
  code: z.enum(FINDING_CODES),
  accountId: z.string(),
  eventIds: z.array(z.string()).describe('The events behind it: the first hundred, if there are more.'),
  message: z.string().describe('What is wrong.'),
  remedy: z.string().describe('What to send to mend it.'),
  cost: z.string().nullable().describe('What it may cost, in words.'),
  amount: amountField.nullable().describe('What it adds to the bill, where that is known.'),
});
export type Finding = z.infer<typeof findingSchema>;

/** A finding as it is given out. A reader who may see no money gets no `cost` and no `amount`. */
export const shownFindingSchema = findingSchema
  .partial({ cost: true, amount: true })
  .extend({ message: z.string().describe('What is wrong, what it may cost, and what to send to mend it.') });
export type ShownFinding = z.infer<typeof shownFindingSchema>;

/** A finding as the findings topic carries it, with no money. */
export const findingNoticeSchema = findingSchema.omit({ cost: true, amount: true }).extend({
  message: z.string().describe('What is wrong, and what to send to mend it.'),
  isShortened: z.literal(true).optional().describe('It was too large for the topic. `GET /v1/findings` has all of it.'),
});
export type FindingNotice = z.infer<typeof findingNoticeSchema>;
