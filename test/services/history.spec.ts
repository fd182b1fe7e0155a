import { CompareReplays, ExplainEntry, ReplayAccount } from '#billing';
import { added, figures, openBooks, rate } from './settling-harness.js';

test('replays the past and explains a correction, writing nothing', async () => {
  const books = await openBooks();
  try {
    const on = '2015-02-28';
    await books.send([rate('old', '2015-01-01', '100'), added('c', '2015-01-01')]);
    await books.close(on);
    await books.settle();
    const then = await books.ledger('a');
    const knownAt = then[0].recordedAt;
    await books.send([rate('late', '2015-02-01', '90')]);
    await books.settle();
    const now = await books.ledger('a');

    const entries: any[] = [];
    await books.queries.execute(new ReplayAccount('a', { on, knownAt }, (month) => void entries.push(...month)));
    expect(figures(entries.map((entry, id) => ({ ...entry, id, accountId: 'a', reverses: null })))).toEqual(
      figures(then),
    );
    expect(await books.queries.execute(new CompareReplays('a', { on, fromKnownAt: knownAt }))).toMatchObject({
      net: '-10.00',
      arrived: { count: 1 },
    });

    const { id, replaces } = now.find((entry) => entry.replaces)!;
    const cause = { items: [{ sender: 'test', event: { id: 'late' } }] };
    expect(await books.queries.execute(new ExplainEntry(id))).toMatchObject({
      rates: [{ sources: ['event:late'] }],
      causedBy: cause,
    });
    expect(await books.queries.execute(new ExplainEntry(replaces!))).toMatchObject({
      correctedBy: [{ amount: '-100.00' }, { id }],
      correctionCausedBy: cause,
    });
    expect(await books.ledger('a')).toEqual(now);
  } finally {
    await books.stop();
  }
});
