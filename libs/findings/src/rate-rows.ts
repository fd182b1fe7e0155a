/** The checks of published rows, which are the same for an account's own publications and for general ones. */
import { RATE_AMOUNTS, type RateKeys, type RateRow } from '#contract';
import { dollars, money, type Money } from '#money';
import { groupBy } from '#outlook';
import { RATE_KEY_NAMES, rateKeyText } from '#rates';
import type { Doubt } from './finding.js';
import { changesWhere, type Published, type RateChange } from './rate-changes.js';
import { amountsBilled, describeKeys, keysIn, offersIn } from './rate-offers.js';

const JUMP_FACTOR = 2;
const ROWS_LISTED = 10;

const amountsGiven = (row: RateRow): string[] => RATE_AMOUNTS.filter((amount) => row[amount] !== undefined);

const offersReached = (keys: RateKeys): ReturnType<typeof offersIn> =>
  offersIn(keys).filter((offer) => keysIn(offer, keys, [undefined]).length > 0);

/** Says why a row can never apply, if it cannot. The key to blame is the first that leaves nothing to match. */
function whyIdle(row: RateRow): string | undefined {
  const offers = offersReached(row);
  if (offers.some((offer) => amountsBilled(offer).some((amount) => row[amount] !== undefined))) return undefined;
  if (offers.length > 0) return `nothing with ${describeKeys(row)} is billed a ${amountsGiven(row).join(' or ')} rate`;
  let keys: RateKeys = { plan: row.plan };
  if (offersIn(keys).length === 0) return `${row.plan} has no rates of its own`;
  for (const name of RATE_KEY_NAMES) {
    const narrower = { ...keys, [name]: row[name] };
    if (offersReached(narrower).length > 0) {
      keys = narrower;
      continue;
    }
    const isOfTable = name === 'termYears' || name === 'level';
    const offered = isOfTable ? [...new Set(offersIn(keys).flatMap((offer) => offer[name] ?? []))] : [];
    const hint = offered.length > 0 ? `, only ${offered.sort((a, b) => a - b).join(', ')}` : '';
    return `no rate of ${describeKeys(keys)} has ${name} ${String(row[name])}${hint}`;
  }
  return undefined;
}

export function rateMatchesNothing(publications: readonly Published[]): Doubt[] {
  const reasons = new Map<string, string | undefined>();
  return publications.flatMap(({ id, rates }) =>
    rates.flatMap((row, at): Doubt[] => {
      const kind = rateKeyText(row) + amountsGiven(row).join();
      if (!reasons.has(kind)) reasons.set(kind, whyIdle(row));
      const reason = reasons.get(kind);
      if (reason === undefined) return [];
      return [
        {
          code: 'rate-matches-nothing',
          cause: [id, at + 1],
          eventIds: [id],
          message: `Row ${at + 1} of ${id} can never apply: ${reason}.`,
          cost: 'The circuits that it was meant for stay at their old rate, or unrated.',
          remedy: `Supersede ${id} with that row corrected or left out.`,
        },
      ];
    }),
  );
}

function listRows(rows: Iterable<number>): string {
  const sorted = [...new Set(rows)].sort((a, b) => a - b);
  const more = sorted.length > ROWS_LISTED ? ` and ${sorted.length - ROWS_LISTED} more` : '';
  return `${sorted.length === 1 ? 'row' : 'rows'} ${sorted.slice(0, ROWS_LISTED).join(', ')}${more}`;
}

interface Clash {
  readonly event: Published;
  readonly row: number;
  readonly earlier: { readonly id: string; readonly row: number };
  readonly what: string;
  readonly rates: string;
}

function clashesIn(ofOneDay: readonly Published[]): Clash[] {
  const latest = new Map<string, { event: Published; row: number; rate: string }>();
  const clashes: Clash[] = [];
  for (const event of ofOneDay) {
    event.rates.forEach((row, at) => {
      const keyText = rateKeyText(row);
      for (const amount of RATE_AMOUNTS) {
        const rate = row[amount];
        if (rate === undefined) continue;
        const rival = latest.get(keyText + amount);
        latest.set(keyText + amount, { event, row: at + 1, rate });
        if (rival === undefined || rival.rate === rate || money(rival.rate).eq(rate)) continue;
        // A table that was sent to correct an earlier one wins by its revision, and not by chance.
        if (rival.event !== event && event.revision !== undefined) continue;
        clashes.push({
          event,
          row: at + 1,
          earlier: { id: rival.event.id, row: rival.row },
          what: `${amount} rates for ${describeKeys(row)}`,
          rates: `${dollars(money(rate))} over ${dollars(money(rival.rate))}`,
        });
      }
    });
  }
  return clashes;
}

/** Makes one finding for each publication that contradicts itself, and for each pair that contradict each other. */
export function rateConflict(publications: readonly Published[]): Doubt[] {
  const clashes = [...groupBy(publications, ({ effectiveOn }) => effectiveOn).values()].flatMap(clashesIn);
  return [...groupBy(clashes, ({ earlier, event }) => JSON.stringify([earlier.id, event.id])).values()].flatMap(
    ([first, ...rest]): Doubt[] => {
      if (first === undefined) return [];
      const { event, row, earlier, what, rates } = first;
      const others = rest.map((clash) => clash.row).filter((other) => other !== row);
      const more = others.length > 0 ? ` The same goes for ${listRows(others)} of ${event.id}.` : '';
      return [
        {
          code: 'rate-conflict',
          cause: [earlier.id, event.id],
          eventIds: [earlier.id, event.id],
          message:
            `Row ${earlier.row} of ${earlier.id} and row ${row} of ${event.id} ` +
            `give different ${what} from ${event.effectiveOn}.${more}`,
          cost: `Only the order of ids and rows picks ${rates}.`,
          remedy:
            earlier.id === event.id
              ? `Supersede ${event.id} with one row for each rate.`
              : 'Void the wrong publication, or supersede it without those rows.',
        },
      ];
    },
  );
}

const isJump = (now: Money, before: Money): boolean =>
  now.gt(before.times(JUMP_FACTOR)) || now.times(JUMP_FACTOR).lt(before);

/** Makes one finding for each publication, since a table in the wrong unit is one mistake however long it is. */
export function rateJump(changes: readonly RateChange[]): Doubt[] {
  return [...groupBy(changesWhere(changes, isJump), ({ event }) => event.id)].flatMap(([id, jumps]): Doubt[] => {
    const [first] = jumps;
    if (first === undefined) return [];
    const { row, amount, key, rate, replaced, event } = first;
    const others = jumps.map((jump) => jump.row).filter((other) => other !== row);
    const more = others.length > 0 ? ` Rates also jump in ${listRows(others)}.` : '';
    const how = money(rate).gt(replaced) ? 'more than double' : 'less than half of';
    return [
      {
        code: 'rate-jump',
        cause: [id],
        eventIds: [id],
        message:
          `Row ${row} of ${id} sets the ${amount} rate for ` +
          `${describeKeys(key)} to ${how} the one that it replaces.${more}`,
        cost: `From ${event.effectiveOn} that rate is ${dollars(money(rate))} in place of ${dollars(money(replaced))}.`,
        remedy: `If it is mistyped, supersede ${id} with the right amount, from the same day.`,
      },
    ];
  });
}
