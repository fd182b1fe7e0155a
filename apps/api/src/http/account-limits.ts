/** Keeps a limited key to its accounts. Nothing here reads the database, so no refusal shows what exists. */
import type { FastifyRequest } from 'fastify';
import type { KeyHolder, SentEvent } from '#billing';
import { parseEntryId, Refusal, type Problem } from '#contract';
import type { LimitedKeys } from './access.js';
import { HttpProblem } from './problem.js';

const notOwn = (accountId: string): string => `${JSON.stringify(accountId)} is not among this key's accounts`;

export function requireOwnAccount({ accounts }: KeyHolder, accountId: string, place: Omit<Problem, 'message'>): void {
  if (accounts === null || accounts.includes(accountId)) return;
  throw new Refusal([{ ...place, message: notOwn(accountId) }], 'forbidden');
}

export function requireOwnEvents({ accounts }: KeyHolder, events: readonly SentEvent[]): void {
  if (accounts === null) return;
  const own = new Set(accounts);
  const problems = events
    .filter(({ event }) => !own.has(event.accountId))
    .map(({ event, where }) => ({ where, eventId: event.id, field: 'accountId', message: notOwn(event.accountId) }));
  if (problems.length > 0) throw new Refusal(problems, 'forbidden');
}

/** The accounts that an answer may cover, or nothing for all. */
export const accountsOf = ({ accounts }: KeyHolder): readonly string[] | undefined => accounts ?? undefined;

/** Checks the accounts that the path and the query name. Those in a body are the handler's to check. */
export function requireOwnUrl(caller: KeyHolder, request: FastifyRequest, limitedKeys: LimitedKeys): void {
  if (caller.accounts === null) return;
  const { accountId, entryId } = request.params as Partial<Record<string, string>>;
  const inPath = entryId === undefined ? accountId : (parseEntryId(entryId)?.accountId ?? entryId);
  if (limitedKeys === 'refused' || (limitedKeys === 'in-path' && inPath === undefined)) {
    throw new HttpProblem(403, 'This route is about all accounts, and the key is limited to some.');
  }
  if (inPath !== undefined) requireOwnAccount(caller, inPath, { where: 'path' });
  const { accountId: inQuery = [] } = request.query as Partial<Record<string, string | string[]>>;
  for (const named of [inQuery].flat()) requireOwnAccount(caller, named, { where: 'query', field: 'accountId' });
}
