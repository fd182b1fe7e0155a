import { createHash } from 'node:crypto';
import type { BillingEvent, Finding, FindingCode, ShownFinding } from '#contract';
import { idsVoidedBy } from '#contract';
import type { Amount } from '#money';

const EVENT_IDS_LISTED = 100;

/** What a check reports. Doubts with the same code and cause become one finding. */
export interface Doubt {
  readonly code: FindingCode;
  /** This tells the doubt from others of its code. The finding's id is made from it, so it must not change with time. */
  readonly cause: readonly (string | number)[];
  readonly eventIds: readonly string[];
  readonly message: string;
  readonly cost: string;
  readonly remedy: string;
  readonly amount?: Amount | undefined;
}

export function findingId(accountId: string, { code, cause }: Pick<Doubt, 'code' | 'cause'>): string {
  const hash = createHash('sha256').update(JSON.stringify([code, accountId, cause]));
  return `f-${hash.digest('hex').slice(0, 16)}`;
}

/** The ids of the findings that a `finding.cleared` in force names. */
export function clearedIn(events: readonly BillingEvent[]): Set<string> {
  const clearings = events.filter((event) => event.type === 'finding.cleared');
  const voided = new Set(clearings.length === 0 ? [] : events.flatMap(idsVoidedBy));
  return new Set(clearings.filter(({ id }) => !voided.has(id)).map((clearing) => clearing.findingId));
}

export function asFindings(accountId: string, doubts: Iterable<Doubt>, cleared: ReadonlySet<string>): Finding[] {
  const byId = new Map<string, { first: Doubt; eventIds: Set<string> }>();
  for (const doubt of doubts) {
    const id = findingId(accountId, doubt);
    if (cleared.has(id)) continue;
    const found = byId.get(id) ?? { first: doubt, eventIds: new Set() };
    byId.set(id, found);
    for (const eventId of doubt.eventIds) if (found.eventIds.size < EVENT_IDS_LISTED) found.eventIds.add(eventId);
  }
  return [...byId].map(([id, { first, eventIds }]) => {
    const { code, message, remedy, cost, amount = null } = first;
    return { id, code, accountId, eventIds: [...eventIds], message, remedy, cost, amount };
  });
}

/** Gives a finding its outward form, whose `message` says all that the reader may know. */
export function shownTo({ cost, amount, ...finding }: Finding, maySeeMoney: boolean): ShownFinding {
  const message = [finding.message, ...(maySeeMoney && cost !== null ? [cost] : []), finding.remedy].join(' ');
  return { ...finding, message, ...(maySeeMoney && { cost, amount }) };
}
