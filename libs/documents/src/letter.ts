/** The written notice of a review's result, or of an expiry that the customer has not answered. */
import { z } from 'zod';
import type { PlainDate } from '#calendar';
import { amountField, dateField, monthField, PLAN_NAMES, verdictField } from '#contract';
import type { DetailsOf, Entry, PlanName, PlanView } from '#contract';
import { counted } from '#engine';
import { toCents } from '#money';
import { CHOICE_ACTIONS, NOTICE_CLAUSES, type NoticeSubject, type PricedChoice, type Prospects } from '#outlook';
import { dollars, longDate, longMonth, PLAN_TITLES, type Party } from './wording.js';

const CIRCUITS_NAMED = 5;

const partySchema = z.object({ name: z.string(), address: z.array(z.string()).readonly() });
const knownAmount = amountField.nullable();

export const letterSchema = z.object({
  entryId: z.string(),
  accountId: z.string(),
  planId: z.string(),
  plan: z.enum(PLAN_NAMES),
  about: z.enum(['review', 'expiry']),
  date: dateField,
  subject: z.string(),
  clause: z.string().nullable(),
  isRequired: z.boolean().describe('Whether the tariff calls for this letter. One about a DS3 plan is a courtesy.'),
  carrier: partySchema.nullable(),
  customer: partySchema.extend({ ban: z.string().nullable() }),
  opening: z.array(z.string()).describe('The paragraphs that give the result.'),
  review: z.object({ verdict: verdictField, counted: z.number(), commitment: z.int(), minimum: z.int() }).nullable(),
  figures: z.array(z.object({ label: z.string(), value: z.string() })),
  charges: z.array(z.object({ entryId: z.string(), title: z.string(), amount: knownAmount, working: z.string() })),
  pricedMonth: monthField.describe('The month that each `monthly` is for.'),
  choices: z.array(
    z.object({
      action: z.enum(CHOICE_ACTIONS),
      title: z.string(),
      detail: z.string(),
      termYears: z.int().nullable(),
      commitment: z.int().nullable(),
      oneOff: knownAmount.describe('Null while a rate is missing.'),
      monthly: knownAmount.describe("What the plan's circuits would cost. Null while a rate is missing."),
    }),
  ),
  pricing: z.string().nullable().describe('What the prices suppose.'),
  deadline: dateField.nullable().describe('The last day to answer, if the letter is received on its date.'),
  closing: z.string().describe('The paragraph that gives the deadline.'),
});
export type Letter = z.infer<typeof letterSchema>;

export interface LetterFacts {
  readonly entry: Entry & { readonly planId: string };
  readonly about: NoticeSubject;
  /** The plan's kind on the day of the entry, before that day's events. */
  readonly plan: PlanName;
  /** The penalty that the review brought, and any waiver of it. */
  readonly charges: readonly Entry[];
  readonly prospects: Prospects;
  readonly carrier: Party | null;
  readonly customer: Letter['customer'];
}

const VERDICTS = { met: 'commitment met', shortfall: 'shortfall', over: 'above the commitment' };

export function letterSubject(about: NoticeSubject, { planId, details }: Pick<Entry, 'planId' | 'details'>): string {
  if (about === 'expiry') return `Expiry of plan ${planId ?? ''}`;
  return `Annual review of plan ${planId ?? ''}: ${VERDICTS[(details as DetailsOf<'annual-review'>).verdict]}`;
}

const unitOf = (plan: PlanName): string => (plan === 'ds1-tpp' ? 'circuit termination' : 'special access line');

/** A DS3 review counts an average of twelve months. */
const shownCount = (count: number): string => String(Math.round(count * 100) / 100);

function reviewOpening(
  { entry, plan, charges, prospects }: LetterFacts,
  review: NonNullable<Letter['review']>,
): string[] {
  const { verdict, commitment, minimum } = review;
  const count =
    plan === 'ds3-tvp'
      ? `an average of ${counted(shownCount(review.counted), unitOf(plan))}`
      : counted(review.counted, unitOf(plan));
  const results = {
    met: 'You have met your commitment.',
    shortfall:
      `That is below the minimum of ${minimum}. ` +
      (charges.length > 0 ? 'The penalty is shown below.' : 'No penalty is due for it.'),
    // 7.2.1(G)(6): the letter must say how many terminations are to be converted.
    over:
      `That is ${shownCount(review.counted - Number(entry.details.exactCeiling ?? entry.details.ceiling))} ` +
      'more than your commitment covers. No penalty is due for it.',
  };
  const now = prospects.plan.commitment;
  return [
    `We reviewed your ${PLAN_TITLES[plan]} on ${longDate(entry.date)}, ` +
      `as section ${entry.clause ?? ''} of our tariff provides. ` +
      `We counted ${count} against a commitment of ${commitment}. ${results[verdict]}`,
    ...(now === commitment
      ? []
      : [`Under the tariff, this review changes your commitment from ${commitment} to ${String(now)}.`]),
  ];
}

const expiryOpening = ({ entry, plan }: LetterFacts): string[] => [
  `The term of your ${PLAN_TITLES[plan]} expired on ${longDate(entry.date)}, ` +
    'and we had not received your choice of what should follow it. ' +
    `Under section ${entry.clause ?? ''} of our tariff, ` +
    "we go on billing at the plan's rates for a short time while you decide.",
];

function rangeOf(minimum: number, ceiling: unknown): string {
  if (typeof ceiling !== 'number') return `${minimum} or more`;
  return ceiling === minimum ? String(minimum) : `${minimum} to ${ceiling}`;
}

function figuresOf({ entry, prospects: { plan } }: LetterFacts, review: Letter['review']): Letter['figures'] {
  const { ceiling } = entry.details;
  const figures = review
    ? {
        Counted: shownCount(review.counted),
        Commitment: review.commitment,
        'Required count': rangeOf(review.minimum, ceiling),
        Result: { met: 'Met', shortfall: 'Shortfall', over: 'Over' }[review.verdict],
      }
    : {
        Term: counted(plan.termYears, 'year'),
        Commitment: plan.commitment,
        'Circuits on the plan': plan.circuits,
        Expired: longDate(entry.date),
      };
  return Object.entries(figures).map(([label, value]) => ({ label, value: String(value) }));
}

const termOf = ({ termEnd, commitment }: PlanView): string =>
  `until ${longDate(termEnd)}, with a commitment of ${String(commitment)}`;

function followsSilence(before: PlanView, after: PlanView): string {
  if (after.status === 'ended') return 'The plan ends, and its circuits go to month-to-month rates.';
  if (after.termEnd !== before.termEnd) return `A new term runs ${termOf(after)}. Termination liability applies to it.`;
  return `Your commitment ${after.commitment === before.commitment ? 'stays at' : 'becomes'} ${String(after.commitment)}.`;
}

function wordsFor({ action, plan, oneOff, movedOff }: PricedChoice, before: PlanView): [title: string, detail: string] {
  const commitment = String(plan.commitment);
  const working = oneOff.amount === null || toCents(oneOff.amount) === 0n ? '' : ` The charge: ${oneOff.working}.`;
  const more = movedOff.length > CIRCUITS_NAMED ? ` and ${movedOff.length - CIRCUITS_NAMED} more` : '';
  const words: Record<PricedChoice['action'], [string, string]> = {
    none: ['Do nothing', followsSilence(before, plan)],
    raise: [`Raise your commitment to ${commitment}`, 'This is the number in service. You may choose another.'],
    keep: [`Keep your commitment at ${commitment}`, 'The next review is held against it.'],
    lower: [`Lower your commitment to ${commitment}`, `You may choose another number.${working}`],
    'move-off': [
      `Keep your commitment at ${commitment}, and move the excess to month-to-month`,
      `You choose the circuits. The price supposes ${movedOff.slice(0, CIRCUITS_NAMED).join(', ')}${more}.${working}`,
    ],
    renew: [
      `Renew for ${counted(plan.termYears, 'year')}`,
      `The ${PLAN_TITLES[plan.plan]} runs ${termOf(plan)}.${working}`,
    ],
    extend: ['Extend the plan', `It runs on ${termOf(plan)}.`],
    cancel: ['End the plan', `Its circuits stay in service at month-to-month rates.${working}`],
  };
  return words[action];
}

function closingOf({ about, plan, prospects: { deadline, choices } }: LetterFacts): string {
  if (choices.length === 0)
    return 'This was the last review of the term, which expired on the same day. It needs no answer of its own.';
  if (deadline === null) return 'This review needs no answer. To change your plan, write to us at any time.';
  const by = longDate(deadline);
  const ask =
    about === 'review' && plan in NOTICE_CLAUSES
      ? 'Please send us your choice in writing within 30 days of receiving this letter. ' +
        `Counted from the review, that is by ${by}.`
      : `Please send us your choice in writing by ${by}.`;
  return `${ask} If we do not hear from you, the first choice above applies.`;
}

function pricingOf(on: PlainDate, { month, choices }: Prospects): string | null {
  if (choices.length === 0) return null;
  const isUnrated = choices.some(({ oneOff, monthly }) => oneOff.amount === null || monthly === null);
  return (
    `Each choice is priced as if it took effect on ${longDate(on)}, with the circuits and rates of that day. ` +
    `The monthly figure is what the plan's circuits would cost in ${longMonth(month)}.` +
    (isUnrated ? ' Where a price is on request, we have no rate on record for it.' : '')
  );
}

/** Shows a price that may lack its rate. */
export const shownPrice = (amount: string | null): string => (amount === null ? 'On request' : dollars(amount));

export function draftLetter(facts: LetterFacts): Letter {
  const { entry, about, plan, prospects, carrier, customer } = facts;
  const { verdict, counted: count, commitment, minimum } = entry.details as DetailsOf<'annual-review'>;
  const review = about === 'review' ? { verdict, counted: count, commitment, minimum } : null;
  return {
    entryId: entry.id,
    accountId: entry.accountId,
    planId: entry.planId,
    plan,
    about,
    date: entry.date,
    subject: letterSubject(about, entry),
    clause: entry.clause,
    isRequired: plan in NOTICE_CLAUSES,
    carrier,
    customer,
    opening: review ? reviewOpening(facts, review) : expiryOpening(facts),
    review,
    figures: figuresOf(facts, review),
    charges: facts.charges.map(({ id, kind, clause, amount, working }) => ({
      entryId: id,
      title: kind === 'adjustment' ? 'Waived' : `Shortfall penalty, section ${clause ?? ''}`,
      amount,
      working: kind === 'unrated' ? 'It will be billed once its rate is on record.' : working,
    })),
    pricedMonth: prospects.month,
    choices: prospects.choices.map((choice) => {
      const [title, detail] = wordsFor(choice, prospects.plan);
      const { action, oneOff, monthly, plan: after } = choice;
      const goesOn = after.status === 'ended' ? undefined : after;
      return {
        action,
        title,
        detail,
        termYears: goesOn?.termYears ?? null,
        commitment: goesOn?.commitment ?? null,
        oneOff: oneOff.amount,
        monthly,
      };
    }),
    pricing: pricingOf(entry.date, prospects),
    deadline: prospects.deadline,
    closing: closingOf(facts),
  };
}
