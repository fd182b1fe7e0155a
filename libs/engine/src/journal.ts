import type { PlainDate } from '#calendar';
import type { MissingRate, MoneyKind, NoticeCode, Reading, UpgradeCondition, Verdict } from '#contract';
import { toAmount, type Money } from '#money';
import type { Denial } from './denial.js';
import type { Content, DueEntry } from './entry.js';
import type { Price } from './price.js';

/** The plan and the circuit that an entry is about. */
export interface Subject {
  readonly planId: string | null;
  readonly circuitId: string | null;
}

export const aboutPlan = (plan: { id: string }): Subject => ({ planId: plan.id, circuitId: null });
export const aboutCircuit = (circuit: { id: string; planId: string | null }): Subject => ({
  planId: circuit.planId,
  circuitId: circuit.id,
});

export interface Charge {
  readonly kind: MoneyKind;
  readonly clause: string;
  /** The rates behind the amount. If one is missing, an `unrated` entry is posted instead of the charge. */
  readonly price: Pick<Price, 'lines' | 'missing'>;
  /** The unrounded amount. `contentOfCharge` rounds it, and nothing else may. */
  readonly amount: Money;
  /** Arithmetic that gives the amount. A remark may follow a semicolon. */
  readonly working: string;
  /** The working at length, a short sentence for each step. They go into `details`, for the explanation. */
  readonly steps?: readonly string[];
  readonly details?: Record<string, unknown>;
  readonly readings?: readonly Reading[];
}

export interface Review {
  readonly kind: 'annual-review' | 'monthly-review';
  readonly clause: string;
  readonly figures: { verdict: Verdict; commitment: number; minimum: number; counted: number } & Record<
    string,
    unknown
  >;
  readonly working: string;
  readonly steps?: readonly string[];
  readonly readings: readonly Reading[];
}

export interface Notice {
  readonly code: NoticeCode;
  readonly clause: string;
  readonly message: string;
  readonly details?: Record<string, unknown>;
}

function describeMissing({ amount, ...keys }: MissingRate): string {
  const named = Object.entries(keys).map(([name, value]) => `${name} ${String(value)}`);
  return `no ${amount} rate for ${named.join(', ')}`;
}

/**
 * Turns a charge into at most one entry, which is `unrated` if a rate is missing. A charge of zero gets no entry,
 * unless it is a termination liability.
 */
export function contentOfCharge({
  kind,
  clause,
  price,
  amount,
  working,
  steps,
  details,
  readings = [],
}: Charge): Content[] {
  const { lines, missing } = price;
  if (missing.length > 0) {
    const reasons = missing.map(describeMissing).join('; ');
    return [
      { kind: 'unrated', amount: null, clause, working: reasons, details: { charge: kind, missing }, readings: [] },
    ];
  }
  const rounded = toAmount(amount);
  if (rounded === '0.00' && kind !== 'termination-liability') return [];
  return [
    {
      kind,
      amount: rounded,
      clause,
      working,
      details: { ...details, lines, ...(steps && { steps }) },
      readings: [...new Set(readings)],
    },
  ];
}

/** Collects the entries of the day being folded. */
export class Journal {
  /** The id of the event being applied. It is null while the fold runs an appointment or posts recurring charges. */
  eventId: string | null = null;
  private entries: DueEntry[] = [];

  constructor(public date: PlainDate) {}

  post({ planId, circuitId }: Subject, content: Content, eventId: string | null = this.eventId): void {
    this.entries.push({ date: this.date, planId, circuitId, eventId, content });
  }

  charge(subject: Subject, charge: Charge): void {
    for (const content of contentOfCharge(charge)) this.post(subject, content);
  }

  review(subject: Subject, { kind, clause, figures, working, steps, readings }: Review): void {
    this.post(subject, {
      kind,
      amount: null,
      clause,
      working,
      details: { ...figures, ...(steps && { steps }) },
      readings: [...readings],
    });
  }

  upgradeReview(subject: Subject, { clause, failed }: { clause: string | null; failed: UpgradeCondition[] }): void {
    const qualified = failed.length === 0;
    const working = qualified ? 'The upgrade qualifies' : `The upgrade earns no credit; not met: ${failed.join(', ')}`;
    this.post(subject, {
      kind: 'upgrade-review',
      amount: null,
      clause,
      working,
      details: { qualified, failed },
      readings: [],
    });
  }

  notice(subject: Subject, { code, clause, message, details }: Notice): void {
    this.post(subject, {
      kind: 'notice',
      amount: null,
      clause,
      working: message,
      details: { code, ...details },
      readings: [],
    });
  }

  reject(subject: Subject, { code, message }: Pick<Denial, 'code' | 'message'>, clause: string | null): void {
    const details = { eventId: this.eventId, code, message };
    this.post(subject, { kind: 'rejection', amount: null, clause, working: message, details, readings: [] });
  }

  get posted(): readonly DueEntry[] {
    return this.entries;
  }

  /** Returns the entries collected so far, and empties the journal. */
  take(): DueEntry[] {
    const { entries } = this;
    this.entries = [];
    return entries;
  }
}
