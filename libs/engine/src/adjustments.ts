/** The carrier's own credits and charges. They come last in a day, and change no plan, rate or count. */
import { MANUAL_CLAUSE, type DatedEvent, type EventOf } from '#contract';
import { dollars, money, toAmount, ZERO, type Money } from '#money';
import { byId } from './circuit.js';
import type { DueEntry } from './entry.js';
import type { Journal, Subject } from './journal.js';

type Waiver = EventOf<'charge.waived'>;
export type AdjustingEvent = EventOf<'adjustment.posted'> | Waiver;

export const isAdjusting = (event: DatedEvent): event is AdjustingEvent =>
  event.type === 'adjustment.posted' || event.type === 'charge.waived';

const subjectOf = ({ planId = null, circuitId = null }: AdjustingEvent): Subject => ({ planId, circuitId });

/** A working is one line, and a note may have several. */
const remarkOf = ({ reason, note }: AdjustingEvent): string =>
  `${reason}: ${note.replace(/[\s\p{Cc}]+/gu, ' ').trim()}`;

function postAdjustment(journal: Journal, event: EventOf<'adjustment.posted'>): void {
  const { reason, note, clause = MANUAL_CLAUSE } = event;
  const amount = money(event.amount);
  journal.post(subjectOf(event), {
    kind: 'adjustment',
    amount: toAmount(amount),
    clause,
    working: `${dollars(amount)}; ${remarkOf(event)}`,
    details: { reason, note },
    readings: [],
  });
}

interface Waivable {
  readonly entry: DueEntry;
  readonly charged: Money;
  left: Money;
}

// An id is never empty and holds no control character, so these keys cannot collide.
const reachOf = (kind: string, planId: string | null, circuitId: string | null): string =>
  `${kind}\t${planId ?? ''}\t${circuitId ?? ''}`;

const reachOfWaiver = ({ kind, planId = null, circuitId = null }: Waiver): string => reachOf(kind, planId, circuitId);

/** Groups the day's charges by the waivers' kinds, plans and circuits, so that no waiver searches the whole day. */
function chargesByReach(entries: readonly DueEntry[], waivers: readonly Waiver[]): Map<string, Waivable[]> {
  const wanted = new Set(waivers.map(reachOfWaiver));
  const charges = new Map<string, Waivable[]>();
  for (const entry of entries) {
    const { planId, circuitId, content } = entry;
    if (content.amount === null) continue;
    const reaches = [planId, null]
      .flatMap((plan) => [circuitId, null].map((circuit) => reachOf(content.kind, plan, circuit)))
      .filter((reach) => wanted.has(reach));
    if (reaches.length === 0) continue;
    const charged = money(content.amount);
    if (charged.lte(ZERO)) continue;
    const charge = { entry, charged, left: charged };
    for (const reach of new Set(reaches)) {
      const alike = charges.get(reach);
      if (alike === undefined) charges.set(reach, [charge]);
      else alike.push(charge);
    }
  }
  return charges;
}

function credit(journal: Journal, waiver: Waiver, charge: Waivable): void {
  const { entry, charged, left } = charge;
  const { reason, note, kind, percent } = waiver;
  const asked = money(toAmount(charged.times(percent).div(100)));
  const isCapped = asked.gt(left);
  const credited = isCapped ? left : asked;
  if (credited.lte(ZERO)) return;
  charge.left = left.minus(credited);
  const arithmetic = isCapped
    ? `${dollars(charged.minus(left))} - ${dollars(charged)}; all that earlier waivers left of the ${kind}`
    : `${dollars(ZERO.minus(charged))} x ${percent}%; ${kind} waived`;
  journal.post(entry, {
    kind: 'adjustment',
    amount: toAmount(ZERO.minus(credited)),
    clause: entry.content.clause,
    working: `${arithmetic}, ${remarkOf(waiver)}`,
    details: { reason, note, waives: kind, percent, charged: toAmount(charged) },
    readings: [],
  });
}

function rejectWaiver(journal: Journal, waiver: Waiver): void {
  const subject = subjectOf(waiver);
  const circuit = subject.circuitId === null ? '' : ` for circuit ${subject.circuitId}`;
  const plan = subject.planId === null ? '' : ` on plan ${subject.planId}`;
  const message = `There is no ${waiver.kind} above zero${circuit}${plan} on ${waiver.effectiveOn}`;
  journal.reject(subject, { code: 'no-such-charge', message }, null);
}

function applyWaivers(journal: Journal, waivers: readonly Waiver[]): void {
  const charges = chargesByReach(journal.posted, waivers);
  for (const waiver of waivers) {
    journal.eventId = waiver.id;
    const reach = reachOfWaiver(waiver);
    const reached = charges.get(reach);
    if (reached === undefined) {
      rejectWaiver(journal, waiver);
      continue;
    }
    for (const charge of reached) credit(journal, waiver, charge);
    // A charge that is wholly credited is dropped, so that later waivers do not visit it again.
    charges.set(
      reach,
      reached.filter(({ left }) => left.gt(ZERO)),
    );
  }
}

/** Posts a day's adjustments and then its waivers, each in order of id. The journal must hold all the day's charges. */
export function adjust(journal: Journal, events: readonly AdjustingEvent[]): void {
  const waivers: Waiver[] = [];
  for (const event of events.toSorted(byId)) {
    journal.eventId = event.id;
    if (event.type === 'charge.waived') waivers.push(event);
    else postAdjustment(journal, event);
  }
  if (waivers.length > 0) applyWaivers(journal, waivers);
  journal.eventId = null;
}
