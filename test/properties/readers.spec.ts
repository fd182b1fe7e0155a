// Any bytes give a result or a refusal: never another error, and never a hang.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, Script } from 'node:vm';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { Refusal, validateEvent } from '#contract';
import { readAmounts, readChartOfAccounts, readDates, readEvent, readEvents, readNumbers, readSheet } from '#files';
import { propertyRuns } from './accounts.js';

/** Jest cannot interrupt a loop or a regular expression. This can, and is far above what any linear reader needs. */
const HANG_MILLISECONDS = 20_000;

const files = ['test/files', 'examples'].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(?:csv|json|ndjson|gz|xlsx)$/.test(name))
    .sort()
    .map((name) => ({ name, bytes: readFileSync(join(folder, name)) })),
);
const workbooks = files.filter(({ name }) => name.endsWith('.xlsx')).map(({ bytes }) => unzipSync(bytes));

const TOKENS = [
  ...' \t\r\n,;|"\\\'{}[]():.-+=$/<>&#019aeE\0\u001e\u00a0\ufeff',
  ...[
    '\r\n',
    '""',
    '",',
    '="',
    '{}',
    '[]',
    '{"a":',
    '{"events":[',
    '"__proto__":{},',
    '"constructor"',
    '\\ud800',
    'null',
  ],
  ...['1e999', '1,', '0.', ' 1', '__proto__', 'meta.', 'id,', 'Total', 'Page 1', 'sep=', 'CR', '12:00', 'New ', 'T1'],
  ...[
    '<c>',
    '<row r="1048576">',
    '<c r="XFD1">',
    '</c>',
    '<si>',
    '<!--',
    '<![CDATA[',
    '&#x110000;',
    '&amp;',
    '_x000D_',
  ],
];

/** A long run of one token is what sets off a quadratic search, or nests deeply. */
const run = fc.record({
  token: fc.constantFrom(...TOKENS),
  times: fc.oneof({ weight: 40, arbitrary: fc.constantFrom(1, 1, 1, 1, 2, 3, 70, 1_000) }, fc.constant(200_000)),
});
const edit = fc.record({
  at: fc.noBias(fc.nat(9_999)),
  cut: fc.constantFrom(0, 0, 0, 1, 1, 5, 40, Infinity),
  insert: fc.oneof({ weight: 5, arbitrary: run }, fc.uint8Array({ maxLength: 4 })),
});
const edits = fc.array(edit, { minLength: 1, maxLength: 3 });

const edited = (original: Uint8Array, changes): Buffer =>
  changes.reduce((bytes: Buffer, { at, cut, insert }) => {
    const start = Math.floor((bytes.length * at) / 10_000);
    const added = 'token' in insert ? Buffer.from(insert.token.repeat(insert.times)) : insert;
    return Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(start + cut)]);
  }, Buffer.from(original));

const options = fc.record(
  {
    dateOrder: fc.constantFrom('mdy', 'dmy', 'ymd'),
    decimalMark: fc.constantFrom('point', 'comma'),
    timeZone: fc.constant('America/Chicago'),
    keepUnknownColumns: fc.boolean(),
    ratesAccount: fc.constant('acme'),
    ratesEffectiveOn: fc.constant('2023-01-01'),
  },
  { requiredKeys: [] },
);

const [context, callRead] = [createContext(), new Script('read()')];

function survives(read: () => void): void {
  try {
    callRead.runInContext(Object.assign(context, { read }), { timeout: HANG_MILLISECONDS });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    expect(error.problems[0]?.message).toMatch(/\S/);
  }
}

function readEveryWay(bytes: Buffer, given): void {
  const source = { name: 'f', bytes };
  survives(() => {
    for (const { event } of readEvents([source], given)) expect(validateEvent(event).problems).toBeUndefined();
  });
  survives(() => {
    const { event, problems } = readEvent(source);
    expect(event ?? problems?.[0]).toBeDefined();
  });
  survives(() => readChartOfAccounts('f', bytes));
  survives(() => {
    const { rows } = readSheet(source, { ...given, knows: (heading) => /id|type|date|plan|service/i.test(heading) });
    const cells = rows.flatMap((row) => row.cells);
    for (const read of [readDates, readAmounts, readNumbers]) expect(read(cells, given)).toHaveLength(cells.length);
  });
}

const runs = (count: number) => ({ ...propertyRuns(count), endOnFailure: true });

test('random bytes, also behind the marks of each format', () => {
  const mark = fc.constantFrom('', '1f8b08', '504b0304', 'd0cf11e0', 'fffe', 'feff', 'efbbbf', 'fffe0000', '7b', '5b');
  const check = (hex, rest, given) => readEveryWay(Buffer.concat([Buffer.from(hex, 'hex'), rest]), given);
  fc.assert(fc.property(mark, fc.uint8Array({ maxLength: 300, size: 'max' }), options, check), runs(300));
});

test('the samples, damaged', () => {
  const check = (name, changes, isPacked, given) => {
    const bytes = edited(files.find((file) => file.name === name)!.bytes, changes);
    readEveryWay(isPacked ? gzipSync(bytes) : bytes, given);
  };
  const name = fc.noBias(fc.constantFrom(...files.map((file) => file.name)));
  fc.assert(fc.property(name, edits, fc.boolean(), options, check), runs(300));
});

test('workbooks, damaged inside the archive', () => {
  const check = (book, part, changes, sheet, given) => {
    const parts = workbooks[book % workbooks.length];
    const names = Object.keys(parts).filter((name) => name.startsWith('xl/') && !name.includes('theme'));
    const name = names[part % names.length];
    const archive = zipSync({ ...parts, [name]: edited(parts[name], changes) }, { level: 1, mtime: '2023-01-01' });
    readEveryWay(Buffer.from(archive), { ...given, sheet });
  };
  fc.assert(fc.property(fc.nat(), fc.nat(), edits, fc.constantFrom(undefined, 'Orders'), options, check), runs(100));
});
