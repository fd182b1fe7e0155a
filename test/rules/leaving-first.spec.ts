import { ends, tpp } from './ds1-tpp-given.js';
import { ds3 as ds3Sal } from './ds3-tvp.given.js';
import { billed, cancel, change, disconnect, enroll, existing, move, rearrange, sal, upgrade } from './given.js';
import { ds1, ds3, liability, minimum, opp, START, termination } from './opp.given.js';

const DAY = '2015-07-01';
const END = '2015-12-31';
const QUALIFYING = {
  to: 'optical',
  termMonths: 120,
  noticeOn: DAY,
  installDueOn: DAY,
  sameLocations: true,
  orderedTogether: true,
  disconnectPon: 'D1',
  connectPon: 'C1',
};
const owed = (ledger) => ledger.of('termination-liability').map(({ amount }) => amount);
const verdicts = (ledger) => ledger.of('upgrade-review').map(({ details }) => details.failed);

describe('on an ETTVP', () => {
  // Each SAL owes $120 x (6 months x 100% + 84 months x 25%) = $3,240.
  const plan = [
    enroll(START, 'ds1-ettvp', 8, { commitment: 4000 }),
    existing(START, 'c', 'ds1', sal(3999)),
    existing(START, 'rest', 'ds1', sal(1)),
    cancel(DAY),
  ];

  test.each([
    ['a qualified upgrade that day is not priced', upgrade(DAY, 'c', QUALIFYING), '3240.00'],
    ['an upgrade that fails leaves its SALs short', upgrade(DAY, 'c', { to: 'optical' }), '12960000.00'],
    ['an upgrade the next day is too late', upgrade('2015-07-02', 'c', QUALIFYING), '12960000.00'],
    ['a change goes ahead with its upgrade', [upgrade(DAY, 'c', QUALIFYING), change(DAY, 'c', sal(3998))], '6480.00'],
  ])('%s', (_title, events, amount) => {
    expect(owed(billed(END, plan, events))).toEqual([amount]);
  });
});

test('on a TVP an upgrade leaves first, and a disconnect does not', () => {
  const plan = [enroll(START, 'ds1-tvp', 5, { commitment: 2 }), existing(START, 'c', 'ds1', sal(2)), cancel(DAY)];
  expect(owed(billed(END, plan, upgrade(DAY, 'c', QUALIFYING)))).toEqual(['0.00']);
  expect(billed(END, plan, disconnect(DAY, 'c')).details('termination-liability', 'salsShort')).toEqual([[DAY, 0]]);
});

test('on a TPP an upgrade lowers the commitment that the cancellation prices', () => {
  const circuits = [existing(START, 'c', 'ds1', ends(20)), existing(START, 'rest', 'ds1', ends(10))];
  // $175 x 10 terminations x (4 + 10% x 30 months)
  expect(owed(billed(END, tpp(3, 30), circuits, cancel(DAY), upgrade(DAY, 'c', QUALIFYING)))).toEqual(['12250.00']);
});

test('on a DS3 plan nothing leaves first', () => {
  const plan = [enroll(START, 'ds3-tvp', 3, { commitment: 20 }), existing(START, 'c', 'ds3', ds3Sal())];
  const ledger = billed(END, plan, cancel(DAY), upgrade(DAY, 'c', QUALIFYING));
  // $1,025 x (6 months x 100% + 24 months x 15%)
  expect([owed(ledger), verdicts(ledger)]).toEqual([['9840.00'], [['eligible-plan']]]);
});

describe('on an OPP', () => {
  // The DS3's minimum period covers the six months left. A cancellation owes ($2,400 - $2,100) x 6 under option 2.
  const plan = [opp(1), ds3()];
  const causes = (ledger) => ledger.of('termination-liability').map(({ eventId }) => eventId);
  const cancelled = cancel(DAY, { id: 'cancel' });

  test.each([disconnect(DAY, 'c'), upgrade(DAY, 'c', { to: 'optical' })])('$type pays as it would alone', (event) => {
    const ledger = billed(END, plan, cancelled, event);
    expect([minimum(ledger), liability(ledger)]).toEqual([[[DAY, '12600.00']], [[DAY, '0.00', 1]]]);
  });

  test('a move leaves first, and the cancellation prices the circuit that stays', () => {
    const ledger = billed(END, plan, ds1('stays'), cancelled, move(DAY, 'c', null, { id: 'move' }));
    expect([causes(ledger), ledger.rejections()]).toEqual([['move', 'cancel'], []]);
  });

  test('a move that is denied takes no other event ahead', () => {
    const ledger = billed(END, plan, cancelled, move(DAY, 'c', 'nowhere'), change(DAY, 'c', termination(2)));
    expect([owed(ledger), ledger.rejections()]).toEqual([['1800.00'], [[DAY, 'unknown-plan']]]);
  });

  test("the circuit's other events go first with it, in their usual order", () => {
    const events = [disconnect(DAY, 'c'), rearrange(DAY, 'c', 'rollover'), change(DAY, 'c', termination(2))];
    const ledger = billed(END, plan, cancelled, events);
    expect([minimum(ledger), owed(ledger), ledger.rejections()]).toEqual([[[DAY, '25200.00']], ['0.00'], []]);
  });

  test.each([
    ['2015-06-01', '0.00'],
    ['2015-06-02', '1800.00'],
  ])('a disconnect with notice on %s leaves %s to pay', (noticeOn, amount) => {
    expect(owed(billed(END, plan, cancelled, disconnect(DAY, 'c', { noticeOn })))).toEqual([amount]);
  });

  test('when both wait for notice, they are events of the later day', () => {
    const noticeOn = '2015-06-01';
    const ledger = billed(END, plan, cancel('2015-06-10', { noticeOn }), disconnect('2015-06-10', 'c', { noticeOn }));
    expect(liability(ledger)).toEqual([[DAY, '0.00', 1]]);
    expect(ledger.of('minimum-period-charge')[0].working).toBe(
      '$2,100.00 x 1 channel termination x 6 months; 6 months, to 2016-01-01; the disconnect of 2015-06-10 waited for notice',
    );
  });
});
