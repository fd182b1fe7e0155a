import { Session } from '#store';
import { bill } from '#plans';
import { valid } from '../scenarios/scenario.js';
import { added, disconnected, figures, openBooks, rate, voided, type Books } from './settling-harness.js';

const THROUGH = '2016-03-31';
const CIRCUITS = 120;

let books: Books;
let events: object[];
beforeEach(async () => {
  books = await openBooks();
  events = [];
  const circuits = Array.from({ length: CIRCUITS }, (_, at) => added(`c${at}`, '2015-01-01'));
  await send(rate('r', '2015-01-01', '90.00', '*'), ...circuits);
  await books.close(THROUGH);
});
afterEach(() => books.stop());

function send(...more: object[]) {
  events.push(...more);
  return books.send(more);
}

/** Settles, and counts the standing entries that were read from the ledger meanwhile. */
async function settle() {
  const { rows } = Session.prototype;
  let read = 0;
  Session.prototype.rows = async function (...query) {
    const found = await rows.apply(this, query);
    read += found.filter((row) => 'content' in row).length;
    return found;
  };
  const { entries } = await books.settle().finally(() => (Session.prototype.rows = rows));
  return { entries, read };
}

async function expectLedgerToEqualBill() {
  expect(figures(await books.ledger())).toEqual(figures([...bill(events.map(valid), THROUGH)]));
}

test('a late event reads back only the entries of the circuits that it touches', async () => {
  await send(disconnected('c7', '2015-06-11'));
  // June's charge is replaced, and those of the nine months after it are reversed.
  expect(await settle()).toEqual({ entries: 11, read: 10 });
  await expectLedgerToEqualBill();

  // June's standing entry is now booked in a later period than its own.
  await send(voided('drop-c7'));
  expect(await settle()).toEqual({ entries: 11, read: 1 });
  await expectLedgerToEqualBill();
});

test('a late event that touches most circuits is compared in full', async () => {
  await send(rate('late', '2016-02-01', '80.00', '*'));
  expect(await settle()).toEqual({ entries: 2 * 2 * CIRCUITS, read: 2 * CIRCUITS });
  await expectLedgerToEqualBill();
});

test('a late event from before the first one, and its void, keep the ledger equal to the bill', async () => {
  await send(added('early', '2014-11-01'));
  await settle();
  await expectLedgerToEqualBill();
  await send(voided('add-early'));
  await settle();
  await expectLedgerToEqualBill();
});

test.each([
  ['postings', `UPDATE postings SET totals = '[{"amount":"1.00"}]' WHERE month = '2016-02'`],
  ['ledger', "UPDATE ledger SET amount = 91 WHERE circuit_id = 'c7' AND period = '2016-02'"],
])('once the %s and the settled events disagree, whole months are compared', async (table, damage) => {
  await books.sql(`ALTER TABLE ${table} DISABLE TRIGGER append_only`);
  await books.sql(damage);
  await send(disconnected('c7', '2016-01-11'));
  expect((await settle()).read).toBeGreaterThan(2 * CIRCUITS);
  await expectLedgerToEqualBill();
});

test.each([
  ['a head is damaged', 'ledger_heads', "UPDATE ledger_heads SET hash = '\\x00'"],
  ['older rules made the last settlement', 'settlements', 'UPDATE settlements SET rates_version = 0'],
])('whole months are compared if %s', async (_case, table, damage) => {
  await send(disconnected('c7', '2016-02-11'));
  await books.sql(`ALTER TABLE ${table} DISABLE TRIGGER USER`);
  await books.sql(damage);
  expect((await settle()).read).toBeGreaterThanOrEqual(2 * CIRCUITS);
  await expectLedgerToEqualBill();
});

test('late events that leave every total as it was are still posted', async () => {
  const leaving = Array.from({ length: 12 }, (_, at) => `c${at}`);
  await send(...leaving.flatMap((id) => [disconnected(id, '2016-02-01'), added(`new-${id}`, '2016-02-01')]));
  expect(await settle()).toEqual({ entries: 2 * 24, read: 2 * 12 });
  await expectLedgerToEqualBill();
});
