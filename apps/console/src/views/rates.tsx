import type { ReactNode } from 'react';
import type { RateInForce, RatesReport } from '#outlook';
import { useAddress } from '../address.js';
import { useGet, useSession } from '../api/session.js';
import { AccountFrame } from '../parts/account-frame.js';
import { Amount } from '../parts/cells.js';
import { ListDownloads } from '../parts/download.js';
import { Filters, type Field } from '../parts/filters.js';
import { Heading } from '../parts/layout.js';
import { PAGE_ROWS, Pager, usePage } from '../parts/pager.js';
import { Loaded } from '../parts/states.js';
import { Table, type Column } from '../parts/table.js';
import { counted, PLANS } from '../words.js';

const RATE_PLANS: Record<RateInForce['plan'], string> = {
  ...PLANS,
  'month-to-month': 'Month-to-month',
  'monthly-extension': 'Monthly extension',
};

const RATE_CHARGES: Record<RateInForce['charge'], string> = {
  monthly: 'Monthly',
  perMile: 'Monthly, per mile',
  nonrecurring: 'Nonrecurring',
  daily: 'Daily',
  dailyPerMile: 'Daily, per mile',
};

const ORIGINS: Record<RateInForce['origin'], string> = {
  filed: 'Filed',
  general: 'Published for all',
  account: 'Account’s own',
};

const KEY_TITLES = {
  termYears: 'Years',
  level: 'Level',
  service: 'Service',
  element: 'Element',
  state: 'State',
  band: 'Band',
  cdl: 'Location',
  electronics: 'Electronics',
  zone: 'Zone',
} satisfies Partial<Record<keyof RateInForce, string>>;
const KEYS = Object.keys(KEY_TITLES) as (keyof typeof KEY_TITLES)[];

const keyText = (value?: string | number | boolean): ReactNode =>
  typeof value === 'boolean' ? (value ? 'with' : 'without') : value;

const sourceOf = ({ origin, clause, eventId, since }: RateInForce): string =>
  origin === 'filed' ? `Filed, ${clause ?? ''}` : `${ORIGINS[origin]}, event ${eventId ?? ''}, since ${since ?? ''}`;

/** The route gives every rate at once, so a page's cursor is the number of rows before it. */
function RatesTable({ on, rates }: RatesReport): ReactNode {
  const start = Number(usePage().after ?? 0);
  const rows = rates.slice(start, start + PAGE_ROWS);
  const end = start + rows.length;
  const keyColumns = KEYS.filter((name) => rows.some((rate) => rate[name] !== undefined)).map(
    (name): Column<RateInForce> => [KEY_TITLES[name], (rate) => keyText(rate[name]), 'date'],
  );
  return (
    <>
      {rates.length > 0 && (
        <p className="quiet">
          {counted(rates.length, 'rate')} in force on {on}
        </p>
      )}
      <Table
        label="Rates"
        rows={rows}
        empty={`No rate that matches is in force on ${on}.`}
        columns={[
          ['Plan', ({ plan }) => RATE_PLANS[plan], 'date'],
          ...keyColumns,
          ['Charge', ({ charge }) => RATE_CHARGES[charge], 'date'],
          ['Source', sourceOf, 'prose'],
          ['Rate', ({ rate }) => <Amount value={rate} />, 'figure'],
        ]}
      />
      <Pager rows={rows.length} next={end < rates.length ? String(end) : null} />
    </>
  );
}

function Rates({ accountId }: { accountId?: string }): ReactNode {
  const { today } = useSession().me;
  const { on = today, plan, termYears, service, state, zone, charge, origin } = useAddress().params;
  const filter = {
    accountId,
    on,
    plan,
    termYears,
    service: service?.toLowerCase(),
    state: state?.toUpperCase(),
    zone,
    charge,
    origin,
  };
  const report = useGet<RatesReport>('rates', filter);
  const fields: Field[] = [
    { name: 'on', label: 'On', type: 'date', usual: on },
    { name: 'plan', label: 'Plan', options: { '': 'All', ...RATE_PLANS } },
    { name: 'termYears', label: 'Years', type: 'number' },
    { name: 'service', label: 'Service', type: 'text', placeholder: 'ds1' },
    { name: 'state', label: 'State', type: 'text', placeholder: 'OR' },
    { name: 'zone', label: 'Zone', type: 'number' },
    { name: 'charge', label: 'Charge', options: { '': 'All', ...RATE_CHARGES } },
    { name: 'origin', label: 'Source', options: { '': 'All', ...ORIGINS } },
  ];
  return (
    <div className="rates">
      <Filters fields={fields}>
        <ListDownloads path="rates" query={filter} name={`rates-${on}`} />
      </Filters>
      <Loaded query={report}>{(found) => <RatesTable {...found} />}</Loaded>
    </div>
  );
}

export function RatesView(): ReactNode {
  if (useAddress().params.account !== undefined)
    return <AccountFrame tab="Rates">{({ accountId }) => <Rates accountId={accountId} />}</AccountFrame>;
  return (
    <>
      <Heading title="Rates" aside="For every account. An account's own are on its Rates tab." />
      <Rates />
    </>
  );
}
