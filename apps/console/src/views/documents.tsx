import { useId, useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { InvoicePage, LetterList } from '#billing';
import { addressOf } from '../address.js';
import { useGet } from '../api/session.js';
import { AccountLink, Amount, Badge, EntryLink, PlanLink } from '../parts/cells.js';
import { InvoiceDownloads, LetterDownload } from '../parts/document-downloads.js';
import { Download, ListDownloads } from '../parts/download.js';
import { Section } from '../parts/layout.js';
import { monthAddress, MonthFrame, type MonthInHand } from '../parts/month-frame.js';
import { Pager, usePage } from '../parts/pager.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { figure } from '../words.js';

const JOURNAL_FORMATS = [
  { format: 'csv', extension: 'csv', text: 'Journal as CSV' },
  { format: 'xlsx', extension: 'xlsx', text: 'Journal as Excel' },
  { format: 'hledger', extension: 'journal', text: 'For hledger' },
  { format: 'beancount', extension: 'beancount', text: 'For Beancount' },
];

const InvoiceStatus = ({ status, total, unratedCount }: InvoicePage['invoices'][number]): ReactNode => (
  <>
    <Badge word={status} /> {total.startsWith('-') && <Badge word="credit note" />}{' '}
    {unratedCount > 0 && <span className="badge warning">{figure(unratedCount)} unrated</span>}
  </>
);

function Invoices({ period }: MonthInHand): ReactNode {
  const page = useGet<InvoicePage>('invoices', { period, ...usePage() });
  return (
    <Section title="Invoices">
      <Loaded query={page}>
        {({ invoices, next }) => (
          <>
            {invoices.length > 0 && (
              <div className="filters">
                <Download path="invoices" query={{ period, format: 'zip' }} name={`invoices-${period}.zip`}>
                  Download all invoices
                </Download>
              </div>
            )}
            <Table
              label="Invoices"
              rows={invoices}
              empty="No account has anything to invoice in this month."
              columns={[
                ['Account', ({ accountId, name }) => <AccountLink id={accountId} name={name} withId />],
                ['Number', ({ number }) => number],
                ['Status', (invoice) => <InvoiceStatus {...invoice} />],
                ['Due', ({ dueOn }) => dueOn, 'date'],
                [
                  'Total',
                  ({ accountId: account, status, total }) => (
                    <Amount
                      value={total}
                      to={
                        status === 'final'
                          ? addressOf('/statement', { account, period })
                          : monthAddress('/trial-entries', { period, only: account }, { in: period })
                      }
                    />
                  ),
                  'figure',
                ],
                ['Download', ({ accountId }) => <InvoiceDownloads account={accountId} period={period} />, 'figure'],
              ]}
            />
            <Pager rows={invoices.length} next={next} />
          </>
        )}
      </Loaded>
    </Section>
  );
}

function Letters({ period }: MonthInHand): ReactNode {
  return (
    <Section title="Letters" aside="The written notice of a review or an expiry">
      <Loaded query={useGet<LetterList>('letters', { period })}>
        {({ letters }) => (
          <>
            <Table
              label="Letters"
              rows={letters}
              empty="No review or expiry in this month needs a letter."
              columns={[
                ['Account', ({ accountId, name }) => <AccountLink id={accountId} name={name} withId />],
                ['Plan', ({ accountId, planId }) => <PlanLink account={accountId} id={planId} />],
                ['Date', ({ date }) => date, 'date'],
                ['Subject', ({ entryId, subject }) => <EntryLink id={entryId}>{subject}</EntryLink>],
                letters.some(({ isDue }) => isDue) && [
                  'Status',
                  ({ isDue }) => isDue && <span className="badge warning">to send</span>,
                ],
                ['Download', ({ entryId }) => <LetterDownload entryId={entryId} />, 'figure'],
              ]}
            />
            {letters.some(({ isDue }) => isDue) && (
              <p className="quiet">
                Once a letter is sent, clear its finding in the <Link to="/work">work list</Link>.
              </p>
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}

function Journal({ period }: MonthInHand): ReactNode {
  const id = useId();
  const [names, setNames] = useState<File>();
  return (
    <Section title="General ledger" aside="Balanced double entry, and the entries behind it">
      <div className="filters">
        {JOURNAL_FORMATS.map(({ format, extension, text }) => (
          <Download
            key={format}
            path="journal"
            query={{ period, format }}
            body={names}
            name={`journal-${period}.${extension}`}
          >
            {text}
          </Download>
        ))}
        <ListDownloads path="ledger" query={{ period }} name={`ledger-${period}`} lead="All entries as" />
      </div>
      <div className="field">
        <label htmlFor={id}>
          Names of the general ledger's accounts (optional CSV or workbook, with the columns type, accountId, kind, plan
          and name)
        </label>
        <input id={id} type="file" onChange={({ target }) => setNames(target.files?.[0])} />
      </div>
    </Section>
  );
}

export const DocumentsView = (): ReactNode => (
  <MonthFrame title="Documents" within={{ 'Month end': '/month' }} hasSteps coversAll>
    {(month) => (
      <>
        {month.status !== 'closed' && (
          <p className="notice warning">
            This month is not closed. A draft invoice shows it as it would close, but the letters and the journal hold
            only what is booked so far.
          </p>
        )}
        <Invoices {...month} />
        <Letters {...month} />
        <Journal {...month} />
      </>
    )}
  </MonthFrame>
);
