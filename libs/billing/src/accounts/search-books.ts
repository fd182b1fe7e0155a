import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, idField, type BillingEvent, type Description } from '#contract';
import { Database, lowerAscii, readAccountIds, readDescriptions, readEventsNaming, readVoiders } from '#store';
import type { CircuitSearch } from '#store';
import { checked, countField } from '../shared/arguments.js';
import { Clock } from '../shared/clock.js';

export const searchFilterSchema = z.strictObject({
  q: idField.describe("Part of a customer's name, an account's id or BAN, or a circuit's id."),
  accountId: idField.optional().describe('Search only this account.'),
  limit: countField(1, 1_000).default(50).describe('The most accounts, and the most circuits, to give.'),
});

const nameField = z.string().nullable().describe("The customer's name today, if the account has been described.");
const foundAccountSchema = z.object({ accountId: z.string(), name: nameField, ban: z.string().nullable() });
const foundCircuitSchema = z.object({
  circuitId: z.string(),
  accountId: z.string(),
  name: nameField,
  since: dateField.describe('The day of the order that gave the circuit this id. It may since have left service.'),
  eventId: z.string().describe('That order.'),
});
type FoundAccount = z.infer<typeof foundAccountSchema>;
type OrderedCircuit = Omit<z.infer<typeof foundCircuitSchema>, 'name'>;

export const searchResultsSchema = z.object({
  accounts: z.array(foundAccountSchema).describe('Whole matches first, then by id.'),
  moreAccounts: z.boolean().describe('Whether `limit` left some out.'),
  circuits: z.array(foundCircuitSchema).describe('Whole matches first, then by account and arrival.'),
  moreCircuits: z.boolean().describe('Whether `limit` left some out.'),
});
export type SearchResults = z.infer<typeof searchResultsSchema>;

/** `accounts` holds those that the asker may see. */
export class SearchBooks extends Query<SearchResults> {
  constructor(
    readonly filter: z.input<typeof searchFilterSchema>,
    readonly accounts?: readonly string[],
  ) {
    super();
  }
}

/** A name is found whatever its case and accents. */
const plain = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

/** People write a BAN with or without its spaces and dashes. */
const unspaced = (text: string): string => plain(text).replace(/[\s-]/g, '');

function matchingAccounts(text: string, ids: string[], descriptions: Map<string, Description>): FoundAccount[] {
  const [sought, soughtBan] = [plain(text), unspaced(text)];
  const whole: FoundAccount[] = [];
  const partial: FoundAccount[] = [];
  for (const accountId of ids) {
    const { name = null, ban = null } = descriptions.get(accountId) ?? {};
    const pairs = [
      [plain(accountId), sought],
      [plain(name ?? ''), sought],
      [unspaced(ban ?? ''), soughtBan],
    ] as const;
    const matches = pairs.filter(([held, part]) => part !== '' && held.includes(part));
    if (matches.length > 0)
      (matches.some(([held, part]) => held === part) ? whole : partial).push({ accountId, name, ban });
  }
  return [...whole, ...partial];
}

function circuitNamedBy(event: BillingEvent): OrderedCircuit | undefined {
  if (event.type !== 'circuit.added' && event.type !== 'circuit.renamed') return undefined;
  const circuitId = event.type === 'circuit.added' ? event.circuitId : event.newCircuitId;
  return { circuitId, accountId: event.accountId, since: event.effectiveOn, eventId: event.id };
}

const keyOf = ({ accountId, circuitId }: OrderedCircuit): string => JSON.stringify([accountId, circuitId]);

@QueryHandler(SearchBooks)
export class SearchBooksHandler implements IQueryHandler<SearchBooks> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute(query: SearchBooks): Promise<SearchResults> {
    const { q: text, accountId, limit } = checked(searchFilterSchema, query.filter);
    const scope =
      accountId === undefined ? query.accounts : [accountId].filter((id) => query.accounts?.includes(id) ?? true);
    const ids = await readAccountIds(this.database, scope);
    const descriptions = await readDescriptions(this.database, ids, { on: this.clock.today() });
    const accounts = matchingAccounts(text, ids, descriptions);
    const circuits = await this.matchingCircuits(text, scope, limit);
    return {
      accounts: accounts.slice(0, limit),
      moreAccounts: accounts.length > limit,
      circuits: circuits
        .slice(0, limit)
        .map((found) => ({ ...found, name: descriptions.get(found.accountId)?.name ?? null })),
      moreCircuits: circuits.length > limit,
    };
  }

  private async matchingCircuits(
    text: string,
    accounts: readonly string[] | undefined,
    limit: number,
  ): Promise<OrderedCircuit[]> {
    const isWhole = ({ circuitId }: OrderedCircuit): boolean => lowerAscii(circuitId) === lowerAscii(text);
    const found = await this.firstCircuits({ text, accounts, isWhole: false }, limit);
    // The circuit with exactly this id must not be crowded out by longer ids, as C1 would be by C10 to C1999.
    const whole = found.length > limit ? await this.firstCircuits({ text, accounts, isWhole: true }, limit) : found;
    return [...whole.filter(isWhole), ...found.filter((circuit) => !isWhole(circuit))];
  }

  /** Stops at one more than `limit`. An id that an account has used twice is given once, with its later order. */
  private async firstCircuits(search: CircuitSearch, limit: number): Promise<OrderedCircuit[]> {
    const sought = lowerAscii(search.text);
    const found = new Map<string, OrderedCircuit>();
    const voiders = new Map<string, Map<string, string>>();
    for await (const { accountId, event } of readEventsNaming(this.database, search)) {
      const circuit = circuitNamedBy(event);
      if (circuit === undefined) continue;
      const id = lowerAscii(circuit.circuitId);
      if (search.isWhole ? id !== sought : !id.includes(sought)) continue;
      if (!voiders.has(accountId)) voiders.set(accountId, await readVoiders(this.database, accountId));
      if (voiders.get(accountId)?.has(event.id)) continue;
      if (circuit.since > (found.get(keyOf(circuit))?.since ?? '')) found.set(keyOf(circuit), circuit);
      if (found.size > limit) break;
    }
    return [...found.values()];
  }
}
