import { z } from 'zod';
import type { PlainDate } from '#calendar';
import { elementsOf, isVideo, PLAN_NAMES, REARRANGEMENTS, SERVICES } from './catalog.js';
import { elementListSchema, rateRowSchema } from './elements.js';
import { CHARGE_KINDS } from './entries.js';
import {
  dateField,
  EVERY_ACCOUNT,
  idField,
  metaField,
  moneyField,
  NOT_BLANK,
  noteField,
  signedAmountField,
  stateField,
  wholeNumber,
} from './fields.js';
import { LIMITS } from './limits.js';
import { ADJUSTMENT_REASONS, ALTERNATIVES } from './vocabulary.js';

const oneAccount = idField.refine(
  (id) => id !== EVERY_ACCOUNT,
  'may be "*" only on rates.published, readings.chosen, account.described, event.voided and finding.cleared',
);
const envelope = { id: idField, accountId: oneAccount, supersedes: idField.optional(), meta: metaField.optional() };
const dated = { ...envelope, effectiveOn: dateField };
const ofCircuit = { ...dated, circuitId: idField };
const ofPlan = { ...dated, planId: idField };

const termYears = wholeNumber(0, 100);
const commitment = wholeNumber(0, LIMITS.commitment);
const months = wholeNumber(0, LIMITS.months);
const states = z.array(stateField).max(LIMITS.listLength, `must have at most ${LIMITS.listLength} items`);
const acnas = z.array(idField).max(LIMITS.listLength, `must have at most ${LIMITS.listLength} items`);
const tisc = z.strictObject({ circuitId: idField, establishedOn: dateField });

const circuitAdded = z
  .strictObject({
    type: z.literal('circuit.added'),
    ...ofCircuit,
    service: z.enum(SERVICES),
    elements: elementListSchema.default([]),
    planId: idField.nullish(),
    acna: idField.optional(),
    establishedOn: dateField.optional(),
    ds1Equivalents: wholeNumber(0, LIMITS.quantity).optional(),
    sharedWith: idField.optional(),
    billing: z.enum(['monthly', 'daily']).optional(),
    minimumPeriodMonths: months.optional(),
  })
  .check(({ value: event, issues }) => {
    if (issues.length > 0) return;
    const refuse = (path: (string | number)[], input: unknown, message: string): void => {
      issues.push({ code: 'custom', path, input, message });
    };
    const offered = elementsOf(event.service);
    event.elements.forEach(({ element }, at) => {
      if (!offered.includes(element))
        refuse(['elements', at, 'element'], element, `is not an element of ${event.service}`);
    });
    if (event.elements.length === 0 && offered.length > 0)
      refuse(['elements'], undefined, 'must have at least one element');
    if (event.establishedOn !== undefined && event.establishedOn > event.effectiveOn) {
      refuse(['establishedOn'], event.establishedOn, 'must not be after effectiveOn');
    }
    if (event.billing === 'daily' && (!isVideo(event.service) || typeof event.planId === 'string')) {
      refuse(['billing'], event.billing, 'may be daily only for video on no plan');
    }
  })
  .describe('First day of service. An earlier establishedOn marks a circuit that was already installed.');

const circuitDisconnected = z
  .strictObject({
    type: z.literal('circuit.disconnected'),
    ...ofCircuit,
    noticeOn: dateField.optional(),
    unrecoveredCost: moneyField.optional(),
  })
  .describe('First day without service.');

const circuitUpgraded = z
  .strictObject({
    type: z.literal('circuit.upgraded'),
    ...ofCircuit,
    to: z.enum(['ds3', 'optical', 'other']),
    termMonths: months.optional(),
    noticeOn: dateField.optional(),
    sameLocations: z.boolean().optional(),
    sameCarrier: z.boolean().optional(),
    orderedTogether: z.boolean().optional(),
    installDueOn: dateField.optional(),
    disconnectPon: idField.optional(),
    connectPon: idField.optional(),
    replacementId: idField.optional(),
    ds3Equivalents: wholeNumber(0, LIMITS.quantity).optional(),
    longestTermOffered: z.boolean().optional(),
  })
  .describe('A disconnect in favour of a faster service, with the evidence that it qualifies.');

const circuitChanged = z
  .strictObject({
    type: z.literal('circuit.changed'),
    ...ofCircuit,
    elements: elementListSchema.min(1, 'must have at least one element'),
  })
  .describe("The circuit's whole new list of elements.");

const circuitMoved = z
  .strictObject({ type: z.literal('circuit.moved'), ...ofCircuit, planId: idField.nullable() })
  .describe('A change of plan with no change to the service. A null planId is month-to-month.');

const circuitRenamed = z
  .strictObject({ type: z.literal('circuit.renamed'), ...ofCircuit, newCircuitId: idField })
  .describe('The same service under another id. It keeps its plan and its minimum period.');

const circuitRearranged = z
  .strictObject({ type: z.literal('circuit.rearranged'), ...ofCircuit, work: z.enum(REARRANGEMENTS) })
  .describe('One-off work on a circuit.');

const planEnrolled = z
  .strictObject({
    type: z.literal('plan.enrolled'),
    ...ofPlan,
    plan: z.enum(PLAN_NAMES),
    termYears,
    commitment: commitment.optional(),
    receivedOn: dateField.optional(),
    states: states.optional(),
    acnas: acnas.optional(),
    tisc: tisc.optional(),
    termStart: dateField.optional(),
  })
  .describe('A new plan. An earlier termStart takes over one that is running in another system.');

const commitmentChanged = z
  .strictObject({ type: z.literal('commitment.changed'), ...ofPlan, commitment, addAcnas: acnas.optional() })
  .describe('An increase, a decrease or a buy-down.');

const termIncreased = z
  .strictObject({ type: z.literal('term.increased'), ...ofPlan, termYears, commitment: commitment.optional() })
  .describe('A longer term for the running plan. 8 or 10 years turn a TVP into an ETTVP.');

const planRenewed = z
  .strictObject({
    type: z.literal('plan.renewed'),
    ...ofPlan,
    termYears,
    commitment: commitment.optional(),
    states: states.optional(),
    tisc: tisc.optional(),
    cTiscMonths: months.optional(),
  })
  .describe('A new term from effectiveOn.');

const planExtended = z
  .strictObject({ type: z.literal('plan.extended'), ...ofPlan })
  .describe('Two more years on a 10-year ETTVP.');

const planCancelled = z
  .strictObject({
    type: z.literal('plan.cancelled'),
    ...ofPlan,
    noticeOn: dateField.optional(),
    multiplexing: z.strictObject({ hubWireCenter: idField, servingWireCenter: idField }).optional(),
  })
  .describe('First day without the plan. Its circuits stay in service, month-to-month.');

const noticeReceived = z
  .strictObject({ type: z.literal('notice.received'), ...ofPlan, receivedOn: dateField })
  .describe("When the customer received a review's notice. effectiveOn is that review's date.");

const ratesPublished = z
  .strictObject({
    type: z.literal('rates.published'),
    ...dated,
    accountId: idField,
    rates: z
      .array(rateRowSchema)
      .min(1, 'must have at least one row')
      .max(LIMITS.rowsPerPublication, `must have at most ${LIMITS.rowsPerPublication} rows`),
    cause: z.enum(['company', 'fcc', 'zone-restructure']).default('company'),
    revision: z
      .strictObject({ of: idField, number: wholeNumber(1, Number.MAX_SAFE_INTEGER) })
      .optional()
      .describe(
        'Within its day, the event ranks after the id `of` and its lower revisions. A rate table is given one.',
      ),
  })
  .describe('New rates from effectiveOn, for one account or, with accountId "*", for all.');

const readingsChosen = z
  .strictObject({
    type: z.literal('readings.chosen'),
    ...dated,
    accountId: idField,
    readings: z
      .array(z.enum(Object.values(ALTERNATIVES)))
      .max(LIMITS.listLength, `must have at most ${LIMITS.listLength} items`),
  })
  .describe('All the alternative readings that hold from effectiveOn, for one account or, with "*", for all.');

const ofAdjustment = {
  ...dated,
  reason: z.enum(ADJUSTMENT_REASONS),
  note: noteField.refine(...NOT_BLANK),
  planId: idField.nullish(),
  circuitId: idField.nullish(),
};

const adjustmentPosted = z
  .strictObject({
    type: z.literal('adjustment.posted'),
    ...ofAdjustment,
    amount: signedAmountField,
    clause: idField.optional(),
  })
  .describe('A charge made by the carrier or, if negative, a credit. Its planId and circuitId are only labels.');

const chargeWaived = z
  .strictObject({
    type: z.literal('charge.waived'),
    ...ofAdjustment,
    kind: z.enum(CHARGE_KINDS),
    percent: wholeNumber(1, 100).default(100),
  })
  .describe('Credits a share of the charges of one kind that are dated effectiveOn, on the plan and circuit if given.');

const accountDescribed = z
  .strictObject({
    type: z.literal('account.described'),
    ...dated,
    accountId: idField,
    name: idField.refine(...NOT_BLANK),
    address: z.array(idField).max(LIMITS.addressLines, `must have at most ${LIMITS.addressLines} lines`).optional(),
    ban: idField.optional().describe('The billing account number.'),
    paymentDays: wholeNumber(0, LIMITS.paymentDays).default(30),
  })
  .describe('Who is billed from effectiveOn or, with accountId "*", the carrier. It changes no bill.');

const eventVoided = z
  .strictObject({ type: z.literal('event.voided'), ...envelope, accountId: idField, eventId: idField })
  .describe('The named event counts as never sent.');

const findingCleared = z
  .strictObject({
    type: z.literal('finding.cleared'),
    ...envelope,
    accountId: idField,
    findingId: idField,
    note: noteField.optional(),
  })
  .describe('Someone has looked into the named finding, and it is no longer shown. It changes no bill.');

export const eventSchema = z.discriminatedUnion('type', [
  circuitAdded,
  circuitDisconnected,
  circuitUpgraded,
  circuitChanged,
  circuitMoved,
  circuitRenamed,
  circuitRearranged,
  planEnrolled,
  commitmentChanged,
  termIncreased,
  planRenewed,
  planExtended,
  planCancelled,
  noticeReceived,
  ratesPublished,
  readingsChosen,
  adjustmentPosted,
  chargeWaived,
  accountDescribed,
  eventVoided,
  findingCleared,
]);

/** An event as a sender writes it. */
export type EventInput = z.input<typeof eventSchema>;
/** A valid event, with its defaults filled in. */
export type BillingEvent = z.output<typeof eventSchema>;
export type EventType = BillingEvent['type'];
export type EventOf<Type extends EventType> = Extract<BillingEvent, { type: Type }>;
export type DatedEvent = Exclude<BillingEvent, { type: 'event.voided' | 'finding.cleared' }>;

/** A void and the clearing of a finding have no `effectiveOn`. Every other event has. */
export const isDated = (event: BillingEvent): event is DatedEvent =>
  event.type !== 'event.voided' && event.type !== 'finding.cleared';

/** The first day whose entries the event itself can change. A description has a date, but changes none. */
export const firstDayBilledBy = (event: BillingEvent): PlainDate | undefined =>
  isDated(event) && event.type !== 'account.described' ? event.effectiveOn : undefined;

export const EVENT_TYPES: EventType[] = eventSchema.options.map((option) => option.shape.type.value);

/** The ids of the events that this one voids or supersedes. */
export function idsVoidedBy(event: BillingEvent): string[] {
  const ids = event.supersedes === undefined ? [] : [event.supersedes];
  return event.type === 'event.voided' ? [event.eventId, ...ids] : ids;
}
