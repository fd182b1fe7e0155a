import type { Account, Plan } from '#engine';
import { money } from '#money';
import type { Publication } from '#rates';

/** Whether a publication that the FCC did not cause raised the rate of a SAL on the plan, by at least a percentage. */
export function companyRaisedRate(
  account: Account,
  plan: Plan,
  publication: Publication,
  leastPercent: number,
): boolean {
  if (publication.event.cause === 'fcc') return false;
  const typeOf = (line: object): string => JSON.stringify({ ...line, quantity: 0, rate: 0, sources: 0 });
  const before = new Map(
    account.mrcOf(plan, account.edition - 1).lines.map((line) => [typeOf(line), money(line.rate)]),
  );
  return account.mrcOf(plan).lines.some((line) => {
    const [old, rate] = [before.get(typeOf(line)), money(line.rate)];
    return old !== undefined && rate.gt(old) && rate.times(100).gte(old.times(100 + leastPercent));
  });
}
