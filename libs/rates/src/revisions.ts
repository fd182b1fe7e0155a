/**
 * A rate table wins over the publications of its day that came before it. The order of arrival is written into the
 * event as its `revision`, once, so that the ledger remains a function of the set of events.
 */
import { idsVoidedBy, RATE_AMOUNTS, type BillingEvent, type EventOf, type RateRow } from '#contract';
import { money } from '#money';
import { RATE_KEY_NAMES } from './rate-key.js';

type Published = EventOf<'rates.published'>;
type KeyName = (typeof RATE_KEY_NAMES)[number];

export interface Arrival {
  readonly event: BillingEvent;
  /** Whether the event was made from a rate table, which has no place for a revision. */
  readonly isRateTable?: boolean;
}

export interface Revised<Sent extends Arrival> {
  readonly events: readonly Sent[];
  /** A sentence for each table that is a duplicate and is not, or not wholly, in force. */
  readonly warnings: string[];
}

const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);
const firstOfLine = ({ id, revision }: Published): string => revision?.of ?? id;
const numberOf = ({ revision }: Published): number => revision?.number ?? 0;

/** Orders the publications of one day, the winner last: by id, with each revision straight after what it revises. */
export const inOrderOfDay = (a: Published, b: Published): number =>
  compareText(firstOfLine(a), firstOfLine(b)) || numberOf(a) - numberOf(b) || compareText(a.id, b.id);

/** Groups rows by the names of the keys that they give. */
function byKeyNames(rows: readonly RateRow[]): { names: KeyName[]; rows: RateRow[] }[] {
  const groups = new Map<string, { names: KeyName[]; rows: RateRow[] }>();
  for (const row of rows) {
    const names = RATE_KEY_NAMES.filter((name) => row[name] !== undefined);
    const group = groups.get(names.join()) ?? { names, rows: [] };
    groups.set(names.join(), group);
    group.rows.push(row);
  }
  return [...groups.values()];
}

const amountsOf = (row: RateRow, names: readonly KeyName[]): [string, string][] =>
  RATE_AMOUNTS.flatMap((amount): [string, string][] => {
    const value = row[amount];
    return value === undefined ? [] : [[[amount, ...names.map((name) => row[name])].join('|'), value]];
  });

/** Whether two publications give different amounts for some rate. Two rows meet if the keys that both give are equal. */
function disagree(a: Published, b: Published): boolean {
  const others = byKeyNames(b.rates);
  return byKeyNames(a.rates).some((one) =>
    others.some((other) => {
      const shared = one.names.filter((name) => other.names.includes(name));
      const amounts = new Map(other.rows.flatMap((row) => amountsOf(row, shared)));
      return one.rows.some((row) =>
        amountsOf(row, shared).some(([key, value]) => !money(value).eq(amounts.get(key) ?? value)),
      );
    }),
  );
}

/** One account's publications so far, and the ids that it has voided. */
class Publications {
  readonly byId = new Map<string, Published>();
  private readonly voided = new Set<string>();
  private readonly held = new Set<string>();

  add(event: BillingEvent): void {
    if (this.held.has(event.id)) return;
    for (const id of idsVoidedBy(event)) this.voided.add(id);
    if (event.type === 'rates.published' && !this.byId.has(event.id)) this.byId.set(event.id, event);
  }

  /** A publication outside the log keeps its place, since it may be released, but it overrides and voids nothing. */
  addHeld(event: Published): void {
    if (this.byId.has(event.id)) return;
    this.byId.set(event.id, event);
    this.held.add(event.id);
  }

  /** Void publications count too, so that no number is given twice. */
  nextRevision(table: Published): Published['revision'] {
    const last = this.onDayOf(table).at(-1);
    return last && { of: firstOfLine(last), number: numberOf(last) + 1 };
  }

  warningsOnRepeat(table: Published): string[] {
    const repeat = `The rate table is a duplicate of ${JSON.stringify(table.id)} in account ${JSON.stringify(table.accountId)}`;
    const remedy = 'To put it in force again, send it with a new --rates-id (over HTTP, ratesId).';
    if (this.voided.has(table.id)) return [`${repeat}, which is void and stays so. ${remedy}`];
    const winner = this.onDayOf(table).findLast(
      (other) =>
        inOrderOfDay(table, other) < 0 &&
        !this.voided.has(other.id) &&
        !this.held.has(other.id) &&
        disagree(table, other),
    );
    return winner ? [`${repeat}, so ${JSON.stringify(winner.id)} of the same day still overrides it. ${remedy}`] : [];
  }

  private onDayOf({ effectiveOn }: Published): Published[] {
    return [...this.byId.values()].filter((other) => other.effectiveOn === effectiveOn).sort(inOrderOfDay);
  }
}

function withRevision(event: Published, revision: Published['revision']): Published {
  const { revision: _earlier, ...rest } = event;
  return revision === undefined ? rest : { ...rest, revision };
}

const nameOf = ({ accountId, id }: BillingEvent): string => `${accountId}\t${id}`;

/**
 * Gives each new rate table the revision that puts it after its account's `known` and `held` publications of the day, and after
 * those sent ahead of it. A publication that comes again without its revision gets it back, and so is a duplicate.
 */
export function reviseTables<Sent extends Arrival>(
  sent: readonly Sent[],
  known: readonly BillingEvent[] = [],
  held: readonly Published[] = [],
): Revised<Sent> {
  const publishing = sent.filter(({ event }) => event.type === 'rates.published');
  if (publishing.length === 0) return { events: sent, warnings: [] };
  const accounts = new Map(publishing.map(({ event }) => [event.accountId, new Publications()]));
  for (const event of known) accounts.get(event.accountId)?.add(event);
  for (const event of held) accounts.get(event.accountId)?.addHeld(event);
  // An exported event keeps the revision that it states, wherever it comes among the files.
  const stated = new Map(
    publishing.flatMap(({ event, isRateTable = false }) =>
      !isRateTable && event.type === 'rates.published' && event.revision ? [[nameOf(event), event.revision]] : [],
    ),
  );
  const warnings = new Set<string>();

  function revised(event: Published, isRateTable: boolean, account: Publications): Published {
    if (!isRateTable && event.revision) return event;
    const first = account.byId.get(event.id);
    if (first && isRateTable) for (const warning of account.warningsOnRepeat(first)) warnings.add(warning);
    if (first) return withRevision(event, first.revision);
    return withRevision(event, stated.get(nameOf(event)) ?? (isRateTable ? account.nextRevision(event) : undefined));
  }

  const events = sent.map((arrival) => {
    const { event: given, isRateTable = false } = arrival;
    const account = accounts.get(given.accountId);
    const event = account && given.type === 'rates.published' ? revised(given, isRateTable, account) : given;
    account?.add(event);
    return event === given ? arrival : { ...arrival, event };
  });
  return { events, warnings: [...warnings] };
}
