/**
 * Entries as JSON text, for a reader that only passes them on. The text is put together from the lines of a COPY, which
 * costs a third of what PostgreSQL's own `row_to_json` does, and parses no JSON.
 */
import copyStreams from 'pg-copy-streams';
import { LEDGER_COLUMNS, plainText } from '#audit';
import { entryId, type StoredEntry } from '#contract';
import { parseInstant, type Session } from '../postgres/database.js';
import type { Run } from './entries.js';

export interface EncodedEntry extends Pick<StoredEntry, 'id' | 'accountId' | 'sequence' | 'kind' | 'recordedAt'> {
  /** The same text as `JSON.stringify` makes of the entry that `readRuns` gives. */
  readonly json: string;
}

const NULL = '\\N';
/** Anything but the characters that COPY and JSON both leave as they are. */
const MAY_BE_ESCAPED = /[^ !#-[\]-\uffff]/;

const unescaped = (column: string): string => (column.includes('\\') ? plainText(column) : column);

function textOf(column = NULL): string {
  if (column === NULL) return 'null';
  return MAY_BE_ESCAPED.test(column) ? JSON.stringify(plainText(column)) : `"${column}"`;
}

function encode(columns: readonly string[]): EncodedEntry {
  const [account = '', sequence = '', date, period, planId, circuitId, eventId, reverses, replaces] = columns;
  const [kind = '', amount, clause, working, details = '', readings = '', instant = '', hash = ''] = columns.slice(9);
  const idOf = (place = NULL): string => (place === NULL ? 'null' : textOf(entryId(account, Number(place))));
  const [accountId, recordedAt] = [unescaped(account), parseInstant(instant)];
  const json =
    `{"id":${idOf(sequence)},"accountId":${textOf(account)},"sequence":${sequence},"date":${textOf(date)},` +
    `"period":${textOf(period)},"planId":${textOf(planId)},"circuitId":${textOf(circuitId)},` +
    `"eventId":${textOf(eventId)},"reverses":${idOf(reverses)},"replaces":${idOf(replaces)},"kind":${textOf(kind)},` +
    `"amount":${textOf(amount)},"clause":${textOf(clause)},"working":${textOf(working)},` +
    `"details":${unescaped(details)},"readings":${unescaped(readings)},"recordedAt":"${recordedAt}","hash":"${hash}"}`;
  const id = entryId(accountId, Number(sequence));
  return { id, accountId, sequence: Number(sequence), kind: kind as StoredEntry['kind'], recordedAt, json };
}

/** In the order of `runs`, and by sequence within each. */
export async function readEncodedRuns({ client }: Session, runs: readonly Run[]): Promise<EncodedEntry[]> {
  if (runs.length === 0) return [];
  // COPY takes no parameters.
  const wanted = client.escapeLiteral(JSON.stringify(runs.map((run, nth) => ({ ...run, nth }))));
  const query = `COPY (SELECT ${LEDGER_COLUMNS}, encode(hash, 'hex'), nth
    FROM json_to_recordset(${wanted}) run("accountId" text, first bigint, last bigint, nth integer),
      LATERAL (SELECT * FROM ledger WHERE account_id = run."accountId" AND sequence BETWEEN first AND last OFFSET 0) entry
    ) TO STDOUT`;
  // An error after the last row would find no listener, and end the process. The next query reports it.
  const stream = client.query(copyStreams.to(query)).on('error', () => undefined);
  const chunks = (await stream.toArray()) as Buffer[];
  const lines = Buffer.concat(chunks).toString().split('\n');
  // The rows nearly always come in order, so sorting them here costs little, and in PostgreSQL as much as reading them.
  const byRun = runs.map((): EncodedEntry[] => []);
  for (const line of lines.slice(0, -1)) {
    const columns = line.split('\t');
    byRun[Number(columns.pop())]?.push(encode(columns));
  }
  return byRun.flatMap((entries) => entries.sort((one, other) => one.sequence - other.sequence));
}
