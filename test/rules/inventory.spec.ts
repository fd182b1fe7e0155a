import { validateEvent } from '#contract';
import { matchColumns } from '#files';
import { bill } from '#plans';
import { inventoryOf, type Options } from './inventory-given.js';

const HEAD = 'Circuit ID,Service,State,Install Date,Disconnect Date';
const SALS = ['element=sal', 'cdl=secondary'];
const TVP = ['planId=p', 'plan=ds1-tvp', 'termYears=3', 'commitment=2', 'termStart=2022-07-01'];
const OPEN = 'c1,T1,OR,2023-01-16,';

const sals = (rows: string[], history: any[] = [], { set = [], ...options }: Options = {}) =>
  inventoryOf([HEAD, ...rows], history, { ...options, set: [...SALS, ...set] });
const brief = ({ events }: { events: any[] }) =>
  events.map(({ type, effectiveOn, supersedes }) =>
    [type, effectiveOn, supersedes && 'corrects'].filter(Boolean).join(' '),
  );
const charges = (events: any[], through: string) =>
  [...bill(events, through)]
    .filter(({ kind }) => kind !== 'plan-changed')
    .map(({ date, kind, amount }) => [date, kind, amount]);
const sent = (fields: object) => validateEvent({ id: 'theirs', accountId: 'a', circuitId: 'c1', ...fields }).event;
const sal = (state: string, quantity = 1) => ({ element: 'sal', quantity, state, cdl: 'secondary' });

describe('columns', () => {
  const usual = { circuitId: ['ECCKT', 'Circuit Number'], installedOn: ['Install Date'] };

  test('are known however they are spelt, and the likelier of two is read', () => {
    expect(matchColumns(['Circuit #', 'ecckt', 'INSTALL_DATE (mm/dd/yy)', 'Notes'], usual).columns).toEqual([
      { heading: 'Circuit #', field: null, rivalOf: 'circuitId' },
      { heading: 'ecckt', field: 'circuitId' },
      { heading: 'INSTALL_DATE (mm/dd/yy)', field: 'installedOn' },
      { heading: 'Notes', field: null },
    ]);
  });

  test('can be chosen by heading or by place, or ignored', () => {
    const { positions } = matchColumns(['ECCKT', 'a=b', 'Install Date'], usual, ['a=b=circuit-id', '#3=ignore']);
    expect(positions).toEqual({ circuitId: 1 });
  });

  test.each([
    [['Date'], 'must be written Heading=field'],
    [['Id=circuit'], 'names no field'],
    [['Ckt=circuitId'], 'names no column'],
    [['Date=installedOn'], 'as #2 or #3'],
    [['Id=circuitId', '#2=circuitId'], 'a second column'],
  ])('refuses the choice %j', (choices, message) => {
    expect(() => matchColumns(['Id', 'Date', 'Date'], usual, choices)).toThrow(message);
  });

  test('need not have one usual heading', () => {
    const lines = ['Leitung,Seit', 'c1,2023-01-16'];
    expect(() => inventoryOf(lines)).toThrow('Columns ignored: Leitung, Seit');
    const options = { column: ['#1=circuitId', '#2=installedOn'], set: ['service=ds3-other'] };
    expect(brief(inventoryOf(lines, [], options))).toEqual(['circuit.added 2023-01-16']);
  });
});

describe('a first sheet', () => {
  const billed = [
    'BAN,Customer Name,Circuit ID,Service,Address,State,Install Date,Disconnect Date,Miles,MRC,Notes',
    '555-0100,Example Co,73/HCGS/1//PN,T1,"1 Main St, Salem",Oregon,15-Jan-23,,12.4,$181.58,',
    '555-0100,Example Co,73/HCGS/2//PN,T1,"2 Main St, Salem",Oregon,15-Jan-23,11-Feb-23,0,$181.58,moved',
    'Total,,,,,,,,,$363.16,',
  ];

  test('names the flag for each value that it leaves out', () => {
    expect(() => inventoryOf(billed)).toThrow(/rows 2, 3: element: is not given. Add --set element=sal \(or/);
    expect(() => inventoryOf(billed, [], { set: ['element=sal'] })).toThrow('Add --set cdl=secondary (or ic)');
    expect(() => inventoryOf(billed, [], { set: ['element=sal', 'cdl=ic'] })).toThrow('Add --set band=A');
  });

  test('gives adds and disconnects, and says what it skipped', () => {
    const result = inventoryOf(billed, [], { set: SALS });
    expect(brief(result)).toEqual([
      'circuit.added 2023-01-15',
      'circuit.added 2023-01-15',
      'circuit.disconnected 2023-02-11',
    ]);
    expect(result.events[0]).toMatchObject({ circuitId: '73/HCGS/1//PN', service: 'ds1', elements: [sal('OR')] });
    expect(result.notes.join('\n')).toMatch(/row 4: skipped as a row of totals[^]*row 2: miles were ignored/);
  });

  test('gives the same events in any order of rows', () => {
    const rows = [OPEN, 'c1,T1,WA,2023-01-16,', 'c2,T1,OR,2023-01-16,2023-05-01'];
    expect(new Set(sals(rows.toReversed()).events)).toEqual(new Set(sals(rows).events));
  });

  test.each([
    ['two ends', [OPEN, OPEN], ['circuit.added 2023-01-16']],
    [
      'an end that leaves',
      [OPEN, 'C1 ,T1,WA,2023-01-16,2023-03-01'],
      ['circuit.added 2023-01-16', 'circuit.changed 2023-03-01'],
    ],
    [
      'an id used again',
      ['c1,T1,OR,2023-03-01,', 'c1,T1,OR,2023-01-16,2023-03-01'],
      ['circuit.added 2023-01-16', 'circuit.disconnected 2023-03-01', 'circuit.added 2023-03-01'],
    ],
    ['the year 9999', ['c1,T1,OR,2023-01-16,12/31/9999'], ['circuit.added 2023-01-16']],
  ])('reads %s', (_what, rows, events) => expect(brief(sals(rows))).toEqual(events));

  test.each([
    [[OPEN, 'c2,T1,OR,2023-01-16,', OPEN], 'row 4: repeats row 2'],
    [['c1,T1,OR,2023-01-16,2023-01-15'], 'before the installation'],
    [['c1,T1,OR,2023-02-30,'], 'row 2: Install Date: "2023-02-30" is not a real date'],
    [['c1,T1,OR,03/04/2023,'], '--date-order'],
    [[OPEN, 'c1,T3,OR,2023-01-16,'], 'service: differs from row 2'],
    [[OPEN, ',T1,OR,2023-01-16,'], 'row 3: Circuit ID: is empty'],
    [['1.23457E+11,T1,OR,2023-01-16,'], 'damaged id'],
  ])('refuses %j', (rows, message) => expect(() => sals(rows)).toThrow(message));

  test('skips a pending order, and wants the date of a disconnected circuit', () => {
    const read = (row: string) => inventoryOf([`${HEAD},Status`, `${OPEN},Active`, row], [], { set: SALS });
    expect(read('c2,T1,OR,,,Pending').events).toHaveLength(1);
    expect(() => read('c2,T1,OR,2023-01-16,,Disconnected')).toThrow('row 3: disconnectedOn: is needed');
  });

  test("rounds miles up, and counts them once for a circuit's two ends", () => {
    const lines = [
      'ECCKT,Service,Install Date,Zone,Miles,End',
      'c1,T1,2023-01-16,1,12.4,A',
      'c1,T1,2023-01-16,1,12.4,Z',
    ];
    expect(inventoryOf(lines, [], { set: ['element=channel-termination'] }).events).toMatchObject([
      {
        elements: [
          { element: 'channel-mileage', quantity: 1, zone: 1, miles: 13 },
          { element: 'channel-termination', quantity: 2, zone: 1 },
        ],
      },
    ]);
  });

  test('says when a circuit has no miles, and reads miles with an exponent', () => {
    const lines = ['ECCKT,Service,Install Date,Miles', 'c1,T1,2023-01-16,n/a', 'c2,T1,2023-01-16,7.5E+00'];
    const { events, notes } = inventoryOf(lines, [], { set: ['element=channel-termination', 'zone=1'] });
    expect(notes).toContain('row 2: gives no miles, so the circuit has no mileage');
    expect(events[1]).toMatchObject({ elements: [{ miles: 8 }, { element: 'channel-termination' }] });
  });

  test("takes a row with only an element as the circuit above's", () => {
    const lines = ['ECCKT,Service,Install Date,Element,Miles', 'c1,T1,2023-01-16,Chan Term,', ',,,Channel Mileage,7'];
    expect(inventoryOf(lines, [], { set: ['zone=2'] }).events).toMatchObject([
      { elements: [{ miles: 7 }, { zone: 2 }] },
    ]);
  });

  test("never bills one customer for another's BAN", () => {
    const ids = (ban: string[], first = '1') =>
      inventoryOf([`BAN,${HEAD}`, `${first},${OPEN}`, '2,c2,T1,OR,2023-01-16,'], [], { set: SALS, ban }).events.map(
        ({ circuitId }: any) => circuitId,
      );
    expect(() => ids([])).toThrow('the sheet has "1" and "2". Add --ban');
    expect(() => ids(['3'])).toThrow('no row has "3"');
    expect([ids(['2']), ids(['*']), ids([], 'A')]).toEqual([['c2'], ['c1', 'c2'], ['c1']]);
  });

  test('bills nothing before the cut-over, and installation only after it', () => {
    const rows = ['c1,T1,OR,2021-03-15,', 'c2,T1,OR,2021-03-15,2024-01-01', 'c3,T1,OR,2024-01-16,'];
    const { events } = sals(rows, [], { set: TVP, cutOver: '2024-01-01' });
    // 5.7.18(A)(3): $181.58 a month, and $450.00 to install.
    expect(charges(events, '2024-01-31')).toEqual([
      ['2024-01-16', 'nonrecurring-charge', '450.00'],
      ['2024-01-31', 'monthly-charge', '181.58'],
      ['2024-01-31', 'monthly-charge', '90.79'],
    ]);
    const later = sals([...rows, 'c4,T1,OR,2019-05-01,'], events);
    expect(later.events).toMatchObject([{ circuitId: 'c4', effectiveOn: '2024-01-01', establishedOn: '2019-05-01' }]);
  });

  test('moves a circuit that is older than its plan when the plan starts', () => {
    expect(brief(sals(['c1,T1,OR,2022-01-10,'], [], { set: TVP }))).toEqual([
      'plan.enrolled 2022-07-01',
      'circuit.added 2022-01-10',
      'circuit.moved 2022-07-01',
    ]);
  });
});

describe('a later sheet', () => {
  const { events: history } = sals([OPEN]);
  const ended = sals(['c1,T1,OR,2023-01-16,2023-06-01']).events;

  test.each([
    ['nothing new', ['C 1,T1,OR,2023-01-16,'], history, [], []],
    ['a corrected installation', ['c1,T1,OR,2023-01-20,'], history, [], ['circuit.added 2023-01-20 corrects']],
    [
      'a corrected disconnect',
      ['c1,T1,OR,2023-01-16,2023-07-01'],
      ended,
      [],
      ['circuit.disconnected 2023-07-01 corrects'],
    ],
    ['a withdrawn disconnect', [OPEN], ended, [], ['event.voided']],
    ['the id used again', ['c1,T1,OR,2023-08-01,'], ended, [], ['circuit.added 2023-08-01']],
    ['a second end', [OPEN, 'c1,T1,WA,2023-04-01,'], history, [], ['circuit.changed 2023-04-01']],
    ['other elements', ['c1,T1,WA,2023-01-16,'], history, ['changedOn=2023-05-01'], ['circuit.changed 2023-05-01']],
    [
      'wrong elements',
      ['c1,T1,WA,2023-01-16,'],
      history,
      ['changedOn=2023-01-16'],
      ['circuit.added 2023-01-16 corrects'],
    ],
    ['a plan', [OPEN], history, ['planId=p', 'changedOn=2023-05-01'], ['circuit.moved 2023-05-01']],
  ])('with %s', (_what, rows, before, set, events) => expect(brief(sals(rows, before, { set }))).toEqual(events));

  test('needs the day of a change', () => {
    expect(() => sals(['c1,T1,WA,2023-01-16,'], history)).toThrow('Add --set changedOn=YYYY-MM-DD');
  });

  test('lists a new end last, so that it is the one charged for', () => {
    const before = sals(['c1,T1,WA,2023-01-16,']).events;
    expect(sals(['c1,T1,WA,2023-01-16,', 'c1,T1,OR,2023-04-01,'], before).events).toMatchObject([
      { elements: [sal('WA'), sal('OR')] },
    ]);
  });

  test('reports a missing circuit, and does not disconnect it', () => {
    expect(sals(['c2,T1,OR,2023-01-16,'], history)).toMatchObject({ missing: ['c1'], events: [{ circuitId: 'c2' }] });
  });

  test('withdraws nothing if it has no column for disconnects', () => {
    const lines = ['Circuit ID,Service,State,Install Date', 'c1,T1,OR,2023-01-16'];
    expect(inventoryOf(lines, ended, { set: SALS }).events).toEqual([]);
  });

  test('sends a withdrawn disconnect again under a new id', () => {
    const withdrawn = [...ended, ...sals([OPEN], ended).events];
    expect(sals(['c1,T1,OR,2023-01-16,2023-06-01'], withdrawn).events).toEqual([
      { ...ended[1], id: `${ended[1].id}-2` },
    ]);
  });

  test("keeps an upgrade's evidence, and never withdraws it", () => {
    const before = [
      ...history,
      sent({ type: 'circuit.upgraded', effectiveOn: '2023-06-01', to: 'ds3', termMonths: 60 }),
    ];
    expect(sals(['c1,T1,OR,2023-01-16,2023-06-05'], before).events).toMatchObject([
      { type: 'circuit.upgraded', effectiveOn: '2023-06-05', termMonths: 60, supersedes: 'theirs' },
    ]);
    expect(sals([OPEN], before)).toMatchObject({ events: [], unresolved: [{ circuitId: 'c1' }] });
  });

  test('follows a renamed circuit', () => {
    const before = [...history, sent({ type: 'circuit.renamed', effectiveOn: '2023-03-01', newCircuitId: 'c9' })];
    expect(sals(['c9,T1,OR,2023-01-16,2023-06-01'], before).events).toMatchObject([
      { type: 'circuit.disconnected', circuitId: 'c9' },
    ]);
    expect(sals([OPEN], before)).toMatchObject({
      events: [],
      unresolved: [{ message: 'it was renamed to c9 on 2023-03-01' }],
    });
  });

  test("leaves another sender's later change alone", () => {
    const before = [...history, sent({ type: 'circuit.changed', effectiveOn: '2023-06-01', elements: [sal('OR', 2)] })];
    expect(sals([OPEN, OPEN], before).events).toEqual([]);
    expect(sals([OPEN], before, { set: ['changedOn=2023-05-01'] })).toMatchObject({
      events: [],
      unresolved: [{ circuitId: 'c1' }],
    });
  });

  test('does not repeat a disconnect that arrived before its circuit', () => {
    const early = [sent({ type: 'circuit.disconnected', effectiveOn: '2023-06-01' })];
    expect(brief(sals(['c1,T1,OR,2023-01-16,2023-06-01'], early))).toEqual(['circuit.added 2023-01-16']);
  });
});
