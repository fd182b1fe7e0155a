import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { lastOfMonth } from '#calendar';
import { dateField, idField, monthField } from '#contract';
import { letterSubject } from '#documents';
import { letterFindingId } from '#findings';
import { NOTICE_CLAUSES, noticeSubjectOf } from '#outlook';
import { Database, readDescriptions, readNoticedEntries } from '#store';
import { FindingReader } from '../findings/finding-reader.js';
import { checked } from '../shared/arguments.js';

export const letterListSchema = z.object({
  letters: z.array(
    z.object({
      entryId: z.string(),
      accountId: z.string(),
      name: z.string().nullable().describe("The customer's name, if the account is described."),
      planId: z.string(),
      date: dateField,
      subject: z.string(),
      isDue: z.boolean().describe('Whether its `letter-due` finding stands.'),
      findingId: z.string().describe('What a `finding.cleared` names, once the letter is sent.'),
    }),
  ),
});
export type LetterList = z.infer<typeof letterListSchema>;

/** Lists the letters that the tariff calls for, about the entries that are booked in a period. */
export class ListLetters extends Query<LetterList> {
  constructor(readonly scope: { readonly period: string; readonly accounts?: readonly string[] }) {
    super();
  }
}

const scopeSchema = z.object({ period: monthField, accounts: z.array(idField).optional() });
const EVERY_FINDING = 2 ** 31 - 1;

@QueryHandler(ListLetters)
export class ListLettersHandler implements IQueryHandler<ListLetters> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(FindingReader) private readonly findings: FindingReader,
  ) {}

  execute(query: ListLetters): Promise<LetterList> {
    const scope = checked(scopeSchema, query.scope);
    return this.database.consistentRead(async (session) => {
      const entries = await readNoticedEntries(session, { ...scope, plans: Object.keys(NOTICE_CLAUSES) });
      if (entries.length === 0) return { letters: [] };
      const accounts = [...new Set(entries.map(({ accountId }) => accountId))];
      const names = await readDescriptions(session, accounts, { on: lastOfMonth(`${scope.period}-01`) });
      const { items } = await this.findings.current(session, {
        limitedTo: accounts,
        code: 'letter-due',
        limit: EVERY_FINDING,
      });
      const due = new Set(items.map(({ id }) => id));
      const letters = entries.map((entry) => {
        const { id, accountId, planId, date } = entry;
        const about = noticeSubjectOf(entry) ?? 'review';
        const [name, findingId] = [names.get(accountId)?.name ?? null, letterFindingId(about, entry)];
        return {
          entryId: id,
          accountId,
          name,
          planId: planId ?? '',
          date,
          subject: letterSubject(about, entry),
          isDue: due.has(findingId),
          findingId,
        };
      });
      return { letters };
    });
  }
}
