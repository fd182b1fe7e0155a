import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { Problem } from '#contract';
import type { InventoryColumns } from '#files';
import type { Alignment, InventoryField } from '#inventory';
import { useAddress, type Query } from '../address.js';
import { accountPath, ApiError } from '../api/client.js';
import { useSession } from '../api/session.js';
import { ColumnMatcher } from '../parts/column-matcher.js';
import { FileDrop, type Upload } from '../parts/file-drop.js';
import { Filters, type Field } from '../parts/filters.js';
import { Facts, Heading, Section } from '../parts/layout.js';
import { Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { ImportPreview } from '../sections/import-preview.js';
import { counted, figure } from '../words.js';

const LABELS: Record<InventoryField, string> = {
  circuitId: 'Circuit id',
  ban: 'BAN',
  status: 'Status',
  installedOn: 'Installed on',
  disconnectedOn: 'Disconnected on',
  noticeOn: 'Notice given on',
  changedOn: 'Changed on',
  service: 'Service',
  element: 'Element',
  quantity: 'Quantity',
  miles: 'Miles',
  state: 'State',
  cdl: 'Kind of location',
  band: 'Price band',
  zone: 'Zone',
  electronics: 'Electronics',
  acna: 'ACNA',
  ds1Equivalents: 'DS1 equivalents',
  sharedWith: 'Shared with',
  billing: 'Billed monthly or daily',
  minimumPeriodMonths: 'Minimum period in months',
  planId: 'Plan id',
  plan: 'Kind of plan',
  termYears: 'Term in years',
  commitment: 'Commitment',
  termStart: 'Term start',
};

const isField = (name = ''): name is InventoryField => Object.hasOwn(LABELS, name);
const SETTABLE = Object.keys(LABELS).filter((name): name is InventoryField => name !== 'circuitId' && name !== 'ban');
const ALWAYS_OFFERED: readonly InventoryField[] = ['planId', 'plan'];
const MISSING_NAMED = 200;

const SHEET_FIELDS: Field[] = [
  { name: 'account', label: 'Account', required: true },
  { name: 'cutOver', label: 'Bill from (cut-over)', type: 'date' },
  { name: 'ban', label: 'Only these BANs', placeholder: 'With commas, or * for all' },
  { name: 'dateOrder', label: 'Dates', options: { '': 'From the file', mdy: 'Month first', dmy: 'Day first' } },
  { name: 'decimalMark', label: 'Decimal mark', options: { '': 'From the file', point: 'Point', comma: 'Comma' } },
  { name: 'sheet', label: 'Sheet', placeholder: 'From the file' },
];

/** The service names the flags of the command, for which this view has fields. */
const inConsoleWords = (message: string): string =>
  message
    .replace(/Add --set \w+=(?:VALUE|YYYY-MM-DD), or name.*/, 'Give it above, or match its column')
    .replace(/Add --set \w+=(\S+) \(or (.*)\), or name.*/, 'Match its column, or give one of these above: $1, $2')
    .replace(/Add --ban .*/, "Name this account's under “Only these BANs”")
    .replace(/Name it with --column .*/, 'Match it above')
    .replace('by --column or --set', 'above');

function Problems({ problems }: { problems: readonly Problem[] }): ReactNode {
  return (
    <>
      <p className="notice bad" role="alert">
        The sheet cannot be turned into events yet: it has {counted(problems.length, 'problem')}.
      </p>
      <Table
        label="Problems"
        rows={problems}
        columns={[
          ['Where', ({ where }) => where?.replace(/^body(, )?/, ''), 'date'],
          ['Field', ({ field }) => (isField(field) ? LABELS[field] : field?.replace(/^--.*/, '')), 'date'],
          ['Problem', ({ message }) => inConsoleWords(message), 'prose'],
        ]}
      />
    </>
  );
}

function Comparison({ circuits, unchanged, missing, unresolved, notes }: Alignment): ReactNode {
  return (
    <Section title="Against the account's history">
      <Facts
        facts={{
          'Circuits listed': figure(circuits),
          Unchanged: figure(unchanged),
          'Missing from the sheet': figure(missing.length),
        }}
      />
      {missing.length > 0 && (
        <p className="notice">
          In service but not on the sheet, and not disconnected: {missing.slice(0, MISSING_NAMED).join(', ')}
          {missing.length > MISSING_NAMED && ', …'}
        </p>
      )}
      <Table
        short
        label="Left as they are"
        rows={unresolved}
        columns={[
          ['Left as it is', ({ circuitId }) => circuitId, 'date'],
          ['Why', ({ message }) => message, 'prose'],
        ]}
      />
      <Table short label="Notes" rows={notes} columns={[['Assumed or skipped', inConsoleWords, 'prose']]} />
    </Section>
  );
}

const problemsOf = (error: Error | null): readonly Problem[] => (error instanceof ApiError ? error.problems : []);

function Sheet({ upload, account }: { upload: Upload; account: string }): ReactNode {
  const { client } = useSession();
  const { params } = useAddress();
  const [column, setColumn] = useState<string[]>([]);
  const reading: Query = { dateOrder: params.dateOrder, decimalMark: params.decimalMark, sheet: params.sheet, column };
  const query: Query = {
    ...reading,
    cutOver: params.cutOver,
    ban: params.ban?.split(',').map((ban) => ban.trim()),
    set: SETTABLE.flatMap((name) => (params[name] ? [`${name}=${params[name]}`] : [])),
  };
  // Recording the events refreshes other queries, but these must stay what the user agreed to.
  const kept = { staleTime: 'static', gcTime: 0 } as const;
  const match = useQuery({
    queryKey: ['inventory-columns', upload.takenAt, account, reading],
    queryFn: () => client.post<InventoryColumns>(accountPath(account, '/inventory/columns'), upload.bytes, reading),
    placeholderData: keepPreviousData,
    ...kept,
  });
  const aligned = useQuery({
    queryKey: ['inventory', upload.takenAt, account, query],
    queryFn: async () => {
      const alignment = await client.post<Alignment>(accountPath(account, '/inventory'), upload.bytes, query);
      const bytes = new Blob(alignment.events.map((event) => `${JSON.stringify(event)}\n`));
      return { alignment, events: { name: 'Effect', bytes, takenAt: performance.now() } };
    },
    ...kept,
  });
  const problems = problemsOf(aligned.error);
  const offered = SETTABLE.filter(
    (name) => ALWAYS_OFFERED.includes(name) || name in params || problems.some(({ field }) => field === name),
  );

  return (
    <>
      {match.data && (
        <Section title={`Columns of ${upload.name}`}>
          <ColumnMatcher columns={match.data.columns} fields={LABELS} onChange={setColumn} />
        </Section>
      )}
      <Section title="What the sheet leaves out" aside="A value here fills every row that has none.">
        <Filters
          action="Use these values"
          fields={offered.map((name) => ({
            name,
            label: LABELS[name],
            type: /On$|Start$/.test(name) ? 'date' : 'text',
          }))}
        />
      </Section>
      {problems.length > 0 ? (
        <Problems problems={problems} />
      ) : (
        <Loaded query={aligned}>
          {({ alignment, events }) => (
            <>
              <Comparison {...alignment} />
              {alignment.events.length === 0 ? (
                <Empty>No event is needed.</Empty>
              ) : (
                <ImportPreview key={events.takenAt} upload={events} options={{}} />
              )}
            </>
          )}
        </Loaded>
      )}
    </>
  );
}

export function InventoryView(): ReactNode {
  const { account, sheet } = useAddress().params;
  const [upload, setUpload] = useState<Upload>();
  return (
    <>
      <Heading title="Import an inventory" aside="Nothing is stored until you have seen its effect." />
      <FileDrop onTaken={setUpload}>Drop a sheet of circuits here, as CSV or a workbook, or choose one</FileDrop>
      <Filters fields={SHEET_FIELDS} />
      {upload && account === undefined && <Empty>Name the account that {upload.name} is for, and apply it.</Empty>}
      {upload && account !== undefined && (
        <Sheet key={JSON.stringify([upload.takenAt, sheet])} upload={upload} account={account} />
      )}
    </>
  );
}
