import type { ReactNode } from 'react';
import type { Trial } from '#billing';
import type { Month } from '#calendar';
import { addressOf } from '../address.js';
import { Card, Cards, ChangeCard } from '../parts/comparison.js';
import { monthAddress, type MonthInHand } from '../parts/month-frame.js';
import { periodName, statusOf } from '../periods.js';
import { counted, dollars } from '../words.js';

/** A closed period's total is all in the ledger. An open one's also has entries that are still to post. */
export function addressOfTotal(month: MonthInHand, period: Month, kind?: string): string {
  return statusOf(period, month.dates) === 'closed'
    ? addressOf('/ledger', { account: month.only, period, kind })
    : monthAddress('/trial-entries', month, { in: period, kind });
}

export function TrialFigures({ month, trial }: { month: MonthInHand; trial: Trial }): ReactNode {
  const { period, periodTotal, previousPeriod, previousTotal, total, entries, accounts } = trial;
  const noteOn = (one: Month): string => (statusOf(one, month.dates) === 'closed' ? 'Closed' : 'As it would close');
  return (
    <Cards>
      <Card
        label={periodName(period)}
        value={dollars(periodTotal)}
        to={addressOfTotal(month, period)}
        note={noteOn(period)}
      />
      <Card
        label={periodName(previousPeriod)}
        value={dollars(previousTotal)}
        to={addressOfTotal(month, previousPeriod)}
        note={noteOn(previousPeriod)}
      />
      <ChangeCard now={periodTotal} before={previousTotal} />
      {entries > 0 && (
        <Card
          label="Still to post"
          value={dollars(total)}
          to={monthAddress('/trial-entries', month)}
          note={`${counted(entries, 'entry', 'entries')} in ${counted(accounts, 'account')}`}
        />
      )}
    </Cards>
  );
}
