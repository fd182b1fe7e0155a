import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { BillColumn, BillField } from '#files';
import type { DifferenceKind, Item, Reconciliation } from '#reconciliation';
import { monthOf } from '#calendar';
import { useAddress, type Query } from '../address.js';
import { accountPath, ApiError } from '../api/client.js';
import { useSession } from '../api/session.js';
import { AccountFrame, type OpenAccount } from '../parts/account-frame.js';
import { Amount, CircuitLink } from '../parts/cells.js';
import { ColumnMatcher } from '../parts/column-matcher.js';
import { Download } from '../parts/download.js';
import { FileDrop, type Upload } from '../parts/file-drop.js';
import { Filters, type Field } from '../parts/filters.js';
import { Facts, Section } from '../parts/layout.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { isPeriod, periodName } from '../periods.js';
import { counted, dollars, figure } from '../words.js';

const FIELDS: Record<BillField, string> = {
  circuitId: 'Circuit',
  amount: 'Amount',
  mrc: 'Recurring charge',
  nrc: 'One-off charge',
  other: 'Other charge or credit',
  credit: 'Credit',
  tax: 'Tax',
  accountId: 'Account or BAN',
  planId: 'Plan',
  description: 'Description',
  type: 'Type of line',
  usoc: 'USOC',
  location: 'End or location',
  from: 'From',
  to: 'To',
};

const KINDS: Record<DifferenceKind, string> = {
  'billed-after-disconnect': 'Billed after disconnect',
  'unknown-circuit': 'Unknown circuit or charge',
  'billed-twice': 'Billed twice',
  'wrong-amount': 'Wrong amount',
  'not-billed': 'Not billed',
};

const READING_OPTIONS: Field[] = [
  { name: 'sheet', label: 'Sheet', placeholder: 'From the file' },
  { name: 'decimalMark', label: 'Decimal mark', options: { '': 'From the file', point: 'Point', comma: 'Comma' } },
  { name: 'encoding', label: 'Encoding', placeholder: 'From the file' },
];

const MOST_SHOWN = 200;

const rowsOf = ({ rows }: Item): string => `${rows.slice(0, 6).join(', ')}${rows.length > 6 ? ', …' : ''}`;
const workingOf = ({ working, clause }: Item): string => (clause === null ? working : `${working} (${clause})`);

function Result({ report }: { report: Reconciliation }): ReactNode {
  const { accountId, differences, unrated, notes } = report;
  const circuitOf = ({ circuitId, billedAs }: Item, isKnown = true): ReactNode => (
    <>
      {isKnown ? <CircuitLink account={accountId} id={circuitId} /> : circuitId}
      {billedAs.length > 0 && <div className="quiet">billed as {billedAs.join(', ')}</div>}
    </>
  );
  return (
    <>
      <Facts
        large
        facts={{
          Billed: dollars(report.billed),
          Expected: dollars(report.expected),
          Overbilled: dollars(report.overbilled),
          Underbilled: dollars(report.underbilled),
          'Not checked': unrated.length > 0 ? dollars(report.unchecked) : null,
        }}
      />
      {report.agrees && (
        <p className="notice good" role="status">
          The bill agrees with the tariff, in {counted(report.lines, 'line')}.
        </p>
      )}
      <Table
        label="Differences"
        rows={differences.slice(0, MOST_SHOWN)}
        columns={[
          ['Kind', ({ kind }) => KINDS[kind]],
          ['Circuit', (row) => circuitOf(row, row.kind !== 'unknown-circuit'), 'date'],
          ['Rows', rowsOf],
          ['Billed', ({ billed }) => <Amount value={billed} />, 'figure'],
          ['Expected', ({ expected }) => <Amount value={expected} />, 'figure'],
          ['Difference', ({ difference }) => <Amount value={difference} />, 'figure'],
          [
            'Why',
            (row) => (
              <>
                {row.detail} {row.cause?.message}
                <div className="quiet">{workingOf(row)}</div>
              </>
            ),
            'prose',
          ],
        ]}
      />
      <Table
        label="Not checked"
        rows={unrated.slice(0, MOST_SHOWN)}
        columns={[
          ['Not checked', (row) => circuitOf(row), 'date'],
          ['Rows', rowsOf],
          ['Billed', ({ billed }) => <Amount value={billed} />, 'figure'],
          ['Why', workingOf, 'prose'],
        ]}
      />
      {Math.max(differences.length, unrated.length) > MOST_SHOWN && (
        <p className="notice warning">
          A table shows its first {MOST_SHOWN} rows. The workbook has all {figure(differences.length + unrated.length)}.
        </p>
      )}
      <ul className="quiet" aria-label="Notes">
        {notes.map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
    </>
  );
}

function useAnswer<Answer>(path: string, upload: Upload, query: Query): UseQueryResult<Answer> {
  const { client } = useSession();
  return useQuery({
    queryKey: [path, upload.takenAt, query],
    queryFn: () => client.post<Answer>(path, upload.bytes, query),
    gcTime: 0,
    staleTime: 'static',
  });
}

function Comparison({ accountId, period, upload }: { accountId: string; period: string; upload: Upload }): ReactNode {
  const { sheet, decimalMark, encoding } = useAddress().params;
  const [column, setColumn] = useState<string[]>([]);
  const path = accountPath(accountId, '/reconciliations');
  const query = { period, sheet, decimalMark, encoding, column };
  const report = useAnswer<Reconciliation>(path, upload, query);
  const columns = useAnswer<{ columns: BillColumn[] }>(path, upload, { ...query, format: 'columns' }).data?.columns;
  const problems = report.error instanceof ApiError ? report.error.problems : [];
  const downloads = Object.entries({ xlsx: 'Download the workbook', csv: 'Download CSV' }).map(([format, label]) => (
    <Download
      key={format}
      path={path}
      query={{ ...query, format }}
      body={upload.bytes}
      name={`reconciliation-${period}.${format}`}
    >
      {label}
    </Download>
  ));
  return (
    <>
      <Section
        title={`${upload.name}, against ${periodName(period)}`}
        aside={report.isSuccess && downloads.flatMap((button) => [button, ' '])}
      >
        {problems.length > 0 ? (
          <>
            <p className="notice bad" role="alert">
              The bill cannot be compared yet.
            </p>
            <Table
              label="Problems"
              rows={problems}
              columns={[
                ['Where', ({ where }) => where, 'date'],
                ['Column', ({ field }) => field],
                ['Problem', ({ message }) => message.replace(/name one with --column.*/, 'choose one below'), 'prose'],
              ]}
            />
          </>
        ) : (
          <Loaded query={report}>{(found) => <Result report={found} />}</Loaded>
        )}
      </Section>
      {columns && (
        <Section title="Columns" aside="A bill needs a circuit and an amount.">
          <ColumnMatcher columns={columns} fields={FIELDS} onChange={setColumn} />
        </Section>
      )}
    </>
  );
}

function Reconcile({ account: { accountId, asOf } }: { account: OpenAccount }): ReactNode {
  const { period: asked, sheet } = useAddress().params;
  const period = asked !== undefined && isPeriod(asked) ? asked : monthOf(asOf);
  const [upload, setUpload] = useState<Upload>();
  return (
    <>
      <Filters
        fields={[{ name: 'period', label: 'Period', type: 'month', usual: period, required: true }, ...READING_OPTIONS]}
      />
      <FileDrop onTaken={setUpload}>
        Drop another system's bill here, as CSV or a workbook, or choose one. Nothing is stored.
      </FileDrop>
      {upload && (
        <Comparison key={`${upload.takenAt} ${sheet ?? ''}`} accountId={accountId} period={period} upload={upload} />
      )}
    </>
  );
}

export const ReconcileView = (): ReactNode => (
  <AccountFrame tab="Reconcile">{(account) => <Reconcile key={account.accountId} account={account} />}</AccountFrame>
);
