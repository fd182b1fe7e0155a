import { addDays, firstOfMonth, type PlainDate } from '#calendar';
import type { AccountFacts } from './facts.js';
import type { Doubt } from './finding.js';
import type { History } from './history.js';

const code = 'new-account';

/** The first day of the open period. Before the first close every period is open. */
const openFrom = (closedThrough: PlainDate | null | undefined): PlainDate =>
  typeof closedThrough === 'string' ? firstOfMonth(addDays(closedThrough, 1)) : '';

export function newAccount(
  { arrivals, inForce }: History,
  { accountId, closedThrough, isFile }: AccountFacts,
): Doubt[] {
  // Every account of a file is new, so saying so would tell nothing.
  if (isFile === true) return [];
  if (arrivals.length === 0 && closedThrough !== null) {
    return [
      {
        code,
        cause: ['empty'],
        eventIds: [],
        message: `The account ${accountId} has been closed, but has no event.`,
        cost: 'If its id is mistyped, the account that was meant is still open.',
        remedy: 'Close the account that was meant, and clear this finding.',
      },
    ];
  }
  // A description bills nothing, so an account is new until its first order is billed.
  const orders = inForce.filter(({ type }) => type !== 'account.described');
  const firstArrival = arrivals.find(({ event }) => event.type !== 'account.described');
  const [first] = orders;
  const open = openFrom(closedThrough);
  // An account that arrives late is first booked in the period that was open then, whatever its events' dates.
  const isBilledBefore =
    openFrom(firstArrival?.closedThrough) < open && orders.some(({ effectiveOn }) => effectiveOn < open);
  if (first === undefined || isBilledBefore) return [];
  return [
    {
      code,
      cause: ['first'],
      eventIds: [first.id],
      message: `The account ${accountId} is new: no closed period has billed it.`,
      cost: 'If its id is mistyped, its orders are missing from the bill and the plans of the account that was meant.',
      remedy: 'If so, void its events and send them under the right accountId. Otherwise nothing need be sent.',
    },
  ];
}
