// This benchmark compares the whole schedule of a large plan's leaving costs with one month's close of its account.
import assert from 'node:assert/strict';
import { addDays } from '#calendar';
import { sumAmounts } from '#money';
import { ordersOf, startOf, type Account } from './accounts.js';
import { billOf, Book } from './book.js';
import { count, inRounds, reportRatio, ROUNDS, secondsOf } from './measure.js';
import { ask, runMonths, serve, timeMonth, using, withDatabase } from './service.js';
import type { Setting } from './setting.js';

const MONTHS = 1 + ROUNDS;
const CHECKED_MONTH = 14;
const TERM_MONTHS = { ettvp: 96, opp: 60 };

/** What `bill` charges when the plan really is cancelled on the first of a month. */
function billedForLeaving(account: Account, planId: string, month: number): string {
  const cancel = { id: 'cancel', type: 'plan.cancelled', accountId: account.id, effectiveOn: startOf(month), planId };
  const amounts: (string | null)[] = [];
  for (const { eventId, amount } of billOf([...ordersOf(account, MONTHS).flat(), cancel], month))
    if (eventId === cancel.id) amounts.push(amount);
  return sumAmounts(amounts);
}

export async function benchLeaving({ server, seed, size }: Setting) {
  for (const [planId, termMonths] of Object.entries(TERM_MONTHS)) {
    const account = { id: 'large', seed, circuits: { [planId]: size.leavingCircuits } };
    const book = new Book([account], MONTHS);
    let costs: { on: string; amount: string }[] = [];
    const pairs = await withDatabase(server, (url) =>
      using(serve(url, 'api'), async (service) => {
        await runMonths(service, book, 1, 1);
        return inRounds(async (round) => {
          const closing = await timeMonth(service, book, 1 + round);
          const path = `/v1/accounts/large/plans/${planId}/leaving-costs?on=${addDays(startOf(2 + round), 14)}`;
          const pricing = await secondsOf(async () => ({ costs } = await ask(service, path)));
          assert.equal(costs.length, termMonths - round);
          return [pricing, closing];
        });
      }),
    );
    const checked = costs.find(({ on }) => on === startOf(CHECKED_MONTH));
    assert.equal(checked?.amount, billedForLeaving(account, planId, CHECKED_MONTH));
    const detail = `${count(size.leavingCircuits)} circuits, ${costs.length} days`;
    reportRatio(`Leaving costs of an ${planId.toUpperCase()}`, pairs, ['leaving', 'close'], detail);
  }
}
