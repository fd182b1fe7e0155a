import { accountLabel, type Journal, type JournalFormat } from '#documents';
import { negate } from '#money';
import { writeList, type List } from './list.js';
import type { WorkbookCell } from './workbook.js';

type Transaction = Journal['transactions'][number];

export const JOURNAL_EXTENSIONS = {
  csv: 'csv',
  xlsx: 'xlsx',
  hledger: 'journal',
  beancount: 'beancount',
  json: 'json',
} as const;

const accountsIn = ({ transactions }: Journal): string[] =>
  [...new Set(transactions.flatMap(({ postings }) => postings.map(({ account }) => account)))].sort();

const headOf = ({ period, status }: Journal): string => `; Billing for ${period}, from termledger: ${status}\n\n`;

/** Both programs mark a settled transaction with a star, and one that may still change with an exclamation mark. */
const openingOf = ({ date, status }: Journal): string => `${date} ${status === 'final' ? '*' : '!'}`;

function postingLines({ postings }: Transaction): string {
  const width = Math.max(...postings.map(({ account, amount }) => account.length + amount.length));
  return postings
    .map(({ account, amount }) => `  ${account}  ${amount.padStart(width - account.length)} USD\n`)
    .join('');
}

function postingList({ period, date, status, transactions }: Journal): List {
  function* batches(): Generator<WorkbookCell[][]> {
    for (const { accountId, postings } of transactions) {
      yield postings.map(({ type, kind, plan, account, amount }) => {
        const sides = amount.startsWith('-') ? [null, { number: negate(amount) }] : [{ number: amount }, null];
        return [period, { date }, status, accountId, type, kind, plan, account, ...sides];
      });
    }
  }
  const headings = ['period', 'date', 'status', 'accountId', 'type', 'kind', 'plan', 'account', 'debit', 'credit'];
  return { name: 'Journal', headings, batches: batches() };
}

function* asHledger(journal: Journal): Generator<string> {
  yield `${headOf(journal)}commodity 1000.00 USD\n`;
  for (const account of accountsIn(journal)) yield `account ${account}\n`;
  for (const transaction of journal.transactions) {
    const { accountId } = transaction;
    // hledger has no way to quote, and a comma would end the tag, so the id is percent-encoded.
    yield (
      `\n${openingOf(journal)} ${accountLabel(accountId)} | Billing for ${journal.period}\n` +
      `  ; accountId: ${encodeURIComponent(accountId)}\n${postingLines(transaction)}`
    );
  }
}

const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

function* asBeancount(journal: Journal): Generator<string> {
  yield headOf(journal);
  for (const account of accountsIn(journal)) yield `${journal.period}-01 open ${account} USD\n`;
  for (const transaction of journal.transactions)
    yield (
      `\n${openingOf(journal)} ${quoted(transaction.accountId)} ` +
      `"Billing for ${journal.period}"\n${postingLines(transaction)}`
    );
}

type Content = Iterable<string> | AsyncIterable<string | Uint8Array>;

const WRITERS: Record<JournalFormat, (journal: Journal) => Content> = {
  csv: (journal) => writeList(postingList(journal), 'csv'),
  xlsx: (journal) => writeList(postingList(journal), 'xlsx'),
  hledger: asHledger,
  beancount: asBeancount,
  json: (journal) => [`${JSON.stringify(journal, null, 2)}\n`],
};

export const writeJournal = (journal: Journal, format: JournalFormat): Content => WRITERS[format](journal);
