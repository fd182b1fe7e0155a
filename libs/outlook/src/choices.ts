/** What a customer may do after a review or an expiry. Each choice is priced by folding it as hypothetical events. */
import { addDays, firstOfNextMonth, lastOfMonth, monthOf, type Month, type PlainDate } from '#calendar';
import type { BillingEvent, DatedEvent } from '#contract';
import { dueMonths, type Circuit, type DueEntry, type PlanView } from '#engine';
import type { Amount } from '#money';
import { advancedTo, type AccountHistory, type Steps } from './account-history.js';
import { costOf } from './leaving.js';
import { respondsTo, type NoticeSubject } from './notices.js';
import type { Cost } from './schemas.js';

/** The engine rejects the terms that a plan does not offer, so this need only cover them all. */
const TERMS_TO_TRY = [1, 2, 3, 5, 7, 8, 10];
const RECURRING: readonly unknown[] = ['monthly-charge', 'daily-charge'];

export const CHOICE_ACTIONS = ['none', 'raise', 'keep', 'lower', 'move-off', 'renew', 'extend', 'cancel'] as const;

export interface PricedChoice {
  readonly action: (typeof CHOICE_ACTIONS)[number];
  readonly oneOff: Cost;
  /** What the plan's circuits cost in the month that is priced. It is null while one of them has no rate. */
  readonly monthly: Amount | null;
  /** The plan at the end of that month. */
  readonly plan: PlanView;
  /** The circuits that the price supposes to go month-to-month while the plan goes on. */
  readonly movedOff: readonly string[];
}

export interface Prospects {
  /** The plan at the end of the notice's day, before any answer. */
  readonly plan: PlanView;
  /** The last day to answer, if the notice is received on its own day. It is null if nothing waits for an answer. */
  readonly deadline: PlainDate | null;
  /** The first whole month after the deadline. */
  readonly month: Month;
  readonly choices: PricedChoice[];
}

type Order = DatedEvent extends infer Each
  ? Each extends unknown
    ? Omit<Each, 'id' | 'accountId' | 'effectiveOn'>
    : never
  : never;
type Option = readonly [action: PricedChoice['action'], ...orders: Order[]];

// No real id holds a control character, so these cannot clash with the ids of real events.
const supposed = (orders: readonly Order[], effectiveOn: PlainDate, mark: string): BillingEvent[] =>
  orders.map((order, nth) => ({ ...order, id: `\0${mark}${nth}`, accountId: '', effectiveOn }));

/** A circuit moves whole, so this takes the smallest that covers what is left, or else the largest, until none is. */
function circuitsCovering(circuits: readonly Circuit[], units: number): Circuit[] {
  const rest = circuits.toSorted((a, b) => a.shape.units - b.shape.units || (a.id < b.id ? -1 : 1));
  const taken: Circuit[] = [];
  for (let left = units; left > 0 && rest.length > 0;) {
    const at = (rest.at(-1)?.shape.units ?? 0) < left ? -1 : rest.findIndex(({ shape }) => shape.units >= left);
    for (const circuit of rest.splice(at, 1)) {
      taken.push(circuit);
      left -= circuit.shape.units;
    }
  }
  return taken;
}

function afterReview(view: PlanView, circuits: readonly Circuit[], units: number, inSilence?: PlanView): Option[] {
  const { planId, status, commitment, standing } = view;
  if (status !== 'active' || commitment === null) return [];
  const commitTo = (quantity: number): Order => ({ type: 'commitment.changed', planId, commitment: quantity });
  const drift = (inSilence?.commitment ?? commitment) - commitment;
  const options: Option[] = [];
  if (units > commitment) options.push(['raise', commitTo(units)]);
  if (drift < 0) options.push(['keep', commitTo(commitment)]);
  if (drift > 0) {
    const moved = circuitsCovering(circuits, units - (standing?.ceiling ?? commitment));
    options.push([
      'move-off',
      ...moved.map(({ id }): Order => ({ type: 'circuit.moved', circuitId: id, planId: null })),
    ]);
  }
  options.push(['lower', commitTo(units < commitment ? units : commitment - 1)]);
  return [...options, ['cancel', { type: 'plan.cancelled', planId }]];
}

const afterExpiry = ({ planId }: PlanView): Option[] => [
  ...TERMS_TO_TRY.map((termYears): Option => ['renew', { type: 'plan.renewed', planId, termYears }]),
  ['extend', { type: 'plan.extended', planId }],
  ['cancel', { type: 'plan.cancelled', planId }],
];

const isRecurring = ({ content }: DueEntry): boolean => RECURRING.includes(content.details.charge ?? content.kind);

/** Returns undefined if the engine rejects the choice. */
function* priceChoice(
  { engine, events, snapshot }: AccountHistory,
  { planId, on, month, circuitIds }: { planId: string; on: PlainDate; month: Month; circuitIds: ReadonlySet<string> },
  [action, ...orders]: Option,
): Steps<PricedChoice | undefined> {
  const hypothetical = supposed(orders, on, 'choice');
  const ids = new Set<string | null>(hypothetical.map(({ id }) => id));
  const fold = engine.fold([...events, ...hypothetical], snapshot);
  const caused: DueEntry[] = [];
  let recurring: DueEntry[] = [];
  for (const { due } of dueMonths(fold, lastOfMonth(`${month}-01`))) {
    for (const entry of due) if (ids.has(entry.eventId)) caused.push(entry);
    if (caused.some(({ content }) => content.kind === 'rejection')) return undefined;
    recurring = due.filter((entry) => isRecurring(entry) && circuitIds.has(entry.circuitId ?? ''));
    yield;
  }
  const plan = fold.plan(planId);
  const charges = caused
    .map(({ content }) => content)
    .filter(({ kind, amount }) => amount !== null || kind === 'unrated');
  const movedOff = orders.flatMap((order) => (order.type === 'circuit.moved' ? order.circuitId : []));
  const monthly = costOf(recurring.map(({ content }) => content)).amount;
  return plan && { action, oneOff: costOf(charges), monthly, plan, movedOff };
}

/**
 * Prices each choice as if it took effect on the notice's day, and no other event followed. `events` must be the
 * account's events in force through that day. Returns undefined if they hold no such plan, or answer an expiry at once.
 */
export function* prospectsAfter(
  { engine, events }: { engine: AccountHistory['engine']; events: readonly DatedEvent[] },
  { subject, planId, on }: { subject: NoticeSubject; planId: string; on: PlainDate },
): Steps<Prospects | undefined> {
  // A review comes before its day's events, so that day's answers are set aside. An expiry that has one needs no notice.
  const before = events.filter(
    (event) => subject === 'expiry' || event.effectiveOn < on || !respondsTo(event, subject, planId),
  );
  // The receipt starts the window under either reading. A plan that takes none rejects it, which changes nothing.
  const receipt = supposed([{ type: 'notice.received', planId, receivedOn: on }], on, 'receipt');
  const history = yield* advancedTo({ engine, events: [...before, ...receipt] }, on);
  const fold = engine.fold(history.events, history.snapshot);
  for (const days = fold.through(on); days.next().done !== true;) yield;
  const plan = fold.plan(planId);
  if (plan === undefined || (subject === 'expiry' && plan.status !== 'grace')) return undefined;
  const deadline = subject === 'expiry' ? plan.graceEndsOn : plan.windowEndsOn;
  const month = monthOf(firstOfNextMonth(addDays(deadline ?? on, deadline === null ? 0 : -1)));
  // The review on the expiry date has no choices of its own: they are the expiry's.
  if (subject === 'review' && plan.status !== 'active') return { plan, deadline, month, choices: [] };

  const circuits = [...fold.circuits()].filter((circuit) => circuit.planId === planId);
  const scope = { planId, on, month, circuitIds: new Set(circuits.map(({ id }) => id)) };
  const silence = yield* priceChoice(history, scope, ['none']);
  const options =
    subject === 'expiry' ? afterExpiry(plan) : afterReview(plan, circuits, fold.unitsOn(planId), silence?.plan);
  const choices = [silence];
  for (const option of options) choices.push(yield* priceChoice(history, scope, option));
  return { plan, deadline, month, choices: choices.filter((choice) => choice !== undefined) };
}
