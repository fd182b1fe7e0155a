// This works out a run's findings from the log with the pure library, sharing no code with the projection.
import { eventsInForce } from '#engine';
import { clearedIn, findingsOf, generalFindingsOf, lookAlikeAccounts } from '#findings';
import { groupBy } from '#outlook';
import { createEngine } from '#plans';

const latest = (dates: string[]): string | null => dates.sort().at(-1) ?? null;

export async function findingsDue(sql: (text: string) => Promise<any[]>, today: string) {
  const rows = await sql(`SELECT account_id AS "accountId", id, body, sequence::int,
    (extract(epoch FROM recorded_at) * 1000)::float8 AS at FROM events ORDER BY account_id, sequence`);
  const logs = groupBy(
    rows.map((row) => ({ ...row, body: JSON.parse(row.body) })),
    ({ accountId }) => accountId,
  );
  const generalLog = logs.get('*') ?? [];
  const closesOf = (log: any[]) => log.filter(({ id }) => id === null);
  const eventsOf = (log: any[]) => log.filter(({ id }) => id !== null).map(({ body }) => body);
  function factsOf(log: any[]) {
    const closes = [...closesOf(generalLog), ...closesOf(log)];
    const isBefore = (close: any, row: any) =>
      close.accountId === row.accountId ? close.sequence < row.sequence : close.at <= row.at;
    const through = (some: any[]) => latest(some.map(({ body }) => body.through));
    const arrivals = log
      .filter(({ id }) => id !== null)
      .map((row) => ({ event: row.body, closedThrough: through(closes.filter((close) => isBefore(close, row))) }));
    return { arrivals, today, closedThrough: through(closes) };
  }
  const general = eventsOf(generalLog);
  const engine = createEngine(general);
  const accounts = [...logs].filter(([accountId]) => accountId !== '*');
  const inUse = accounts.filter(([, log]) => eventsInForce(eventsOf(log)).length > 0).map(([accountId]) => accountId);
  return [
    ...generalFindingsOf({ ...factsOf(generalLog), accounts: () => accounts.map(([, log]) => eventsOf(log)) }),
    ...accounts.flatMap(([accountId, log]) => findingsOf({ ...factsOf(log), accountId, general, engine })),
    ...lookAlikeAccounts(inUse, clearedIn(eventsOf(rows.map((row) => ({ ...row, body: JSON.parse(row.body) }))))),
  ];
}
