/** Tells a customer why an earlier month was corrected, from the events that were new when the correction was posted. */
import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT, isDated, type BillingEvent, type Line } from '#contract';
import type { BilledEntry } from './invoice-lines.js';

interface Cause {
  readonly text: string;
  readonly from: PlainDate;
}

const MOST_NAMED = 3;
const RESTATED = 'Recalculated under corrected billing rules or filed rates';

/** An event of any other type changes no bill. */
const HAPPENINGS: Partial<Record<BillingEvent['type'], string>> = {
  'circuit.added': 'Circuit added',
  'circuit.disconnected': 'Circuit disconnected',
  'circuit.upgraded': 'Circuit upgraded',
  'circuit.changed': 'Circuit changed',
  'circuit.moved': 'Circuit moved between plans',
  'circuit.renamed': 'Circuit renamed',
  'circuit.rearranged': 'Circuit rearranged',
  'plan.enrolled': 'Plan enrolled',
  'commitment.changed': 'Commitment changed',
  'term.increased': 'Term increased',
  'plan.renewed': 'Plan renewed',
  'plan.extended': 'Plan extended',
  'plan.cancelled': 'Plan cancelled',
  'notice.received': 'Review notice received',
  'rates.published': 'Rates changed',
  'readings.chosen': 'Reading of the tariff changed',
  'adjustment.posted': 'Adjustment made',
  'charge.waived': 'Charge waived',
};

/** The keys that an event is found by. The first is its name among a rate's `sources`. */
function keysOf(event: BillingEvent): string[] {
  const own = `${event.accountId === EVERY_ACCOUNT ? 'general' : 'event'}:${event.id}`;
  // These two bring only entries of their own, which name them.
  if (event.type === 'adjustment.posted' || event.type === 'charge.waived') return [own];
  if (event.type === 'circuit.renamed')
    return [own, 'any', `circuit:${event.circuitId}`, `circuit:${event.newCircuitId}`];
  if ('circuitId' in event) return [own, 'any', `circuit:${event.circuitId}`];
  return [own, 'any', 'planId' in event ? `plan:${event.planId}` : 'account'];
}

export class CorrectionCauses {
  private readonly byKey = new Map<string, Cause[]>();

  /** `restates` says that new rules changed closed days in the same settlement. */
  constructor(private readonly restates: boolean) {}

  add(event: BillingEvent, how: 'recorded' | 'withdrawn'): void {
    const happening = HAPPENINGS[event.type];
    if (happening === undefined || !isDated(event)) return;
    const what = `${happening} as of ${event.effectiveOn} (${event.id})`;
    const cause = { text: how === 'withdrawn' ? `Withdrawn: ${what}` : what, from: event.effectiveOn };
    for (const key of keysOf(event)) {
      const causes = this.byKey.get(key);
      if (causes) causes.push(cause);
      else this.byKey.set(key, [cause]);
    }
  }

  /** Takes the closest events that there are: the entry's own, its plan's or account's, or else those of other circuits. */
  of({ date, planId, circuitId, eventId, details }: BilledEntry): string | null {
    const sources = ((details.lines ?? []) as Line[]).flatMap((line) => line.sources);
    const own = [`event:${eventId ?? ''}`, `circuit:${circuitId ?? ''}`, ...sources];
    for (const keys of [own, [`plan:${planId ?? ''}`, 'account'], this.restates ? [] : ['any']]) {
      const texts = this.firstOf(keys, date);
      if (texts.length > MOST_NAMED) return `${texts.slice(0, MOST_NAMED).join('; ')}; and others`;
      if (texts.length > 0) return texts.join('; ');
    }
    return this.restates ? RESTATED : null;
  }

  private firstOf(keys: readonly string[], date: PlainDate): string[] {
    const texts = new Set<string>();
    for (const key of keys) {
      for (const { text, from } of this.byKey.get(key) ?? []) {
        if (from <= date && texts.add(text).size > MOST_NAMED) return [...texts];
      }
    }
    return [...texts];
  }
}
