import { addDays, firstOfMonth, monthOf } from '#calendar';
import { toCents } from '#money';
import { bill } from '#plans';
import { carrierHistory } from './carrier-history.js';

// The days include both ends of a month, a leap day and a new year.
describe.each(['2026-12-24', '2027-01-01', '2027-03-31', '2028-02-29', '2031-07-09'])('the demo on %s', (today) => {
  const { onTime, afterClose, closedThrough } = carrierHistory(today);
  const entries = [...bill([...onTime, ...afterClose], today)];
  const lastMonth = monthOf(addDays(firstOfMonth(today), -1));
  const ofKind = (kind) => entries.filter((entry) => entry.kind === kind);

  test('leaves last month open, with a penalty and a late order', () => {
    expect(monthOf(addDays(closedThrough, 1))).toBe(lastMonth);
    expect(ofKind('shortfall-penalty').map(({ date }) => monthOf(date))).toContain(lastMonth);
    expect(afterClose.filter(({ effectiveOn }) => effectiveOn <= closedThrough)).toHaveLength(1);
  });

  test('rates every circuit, and rejects only the mistyped order', () => {
    expect(ofKind('unrated')).toEqual([]);
    expect(ofKind('rejection').map(({ eventId }) => eventId)).toEqual(['D-3117']);
  });

  test('has a review whose window is open', () => {
    const reviews = ofKind('annual-review').filter(({ date }) => date === addDays(today, -9));
    expect(reviews.map(({ details }) => details.verdict)).toContain('over');
  });

  test('has hundreds of circuits, and no account with a third of the revenue', () => {
    const charges = ofKind('monthly-charge').filter(({ date }) => monthOf(date) === lastMonth);
    const sum = (some) => some.reduce((cents, { amount }) => cents + toCents(amount), 0n);
    expect(charges.length).toBeGreaterThan(300);
    for (const accountId of new Set(charges.map((charge) => charge.accountId)))
      expect(sum(charges.filter((charge) => charge.accountId === accountId)) * 3n).toBeLessThan(sum(charges));
  });
});
