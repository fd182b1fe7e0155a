import { z } from 'zod';
import { laterOf, type PlainDate } from '#calendar';
import { dateField, EVERY_ACCOUNT, idField } from '#contract';
import { readGeneralHead, readProgress, type Queryable } from '#store';
import { doubtsAboutAccount } from '../accounts/doubt-account.js';
import { checked } from '../shared/arguments.js';

/** What a close, real or on trial, is asked to cover. */
export interface CloseScope {
  readonly through: PlainDate;
  /** Default: every account. */
  readonly accountId?: string;
}

const scopeSchema = z.object({ through: dateField, accountId: idField.optional() });

export function checkedScope(input: CloseScope): CloseScope {
  const { through, accountId } = checked(scopeSchema, input);
  return { through, accountId: accountId === EVERY_ACCOUNT ? undefined : accountId };
}

export const scopeOf = (accountId?: string): string[] | undefined =>
  accountId === undefined ? undefined : [accountId];

export const withWarnings = (warnings: string[]): { warnings?: string[] } => (warnings.length > 0 ? { warnings } : {});

/** Says where a close would not do what it seems to. Release 0.1.0 took such closes, so they are not refused. */
export async function doubtsAbout(
  source: Queryable,
  { through, accountId }: CloseScope,
  today: PlainDate,
): Promise<string[]> {
  const account = accountId === undefined ? undefined : await readProgress(source, accountId);
  const closedThrough = laterOf(account?.ownClose ?? '', (await readGeneralHead(source)).closedThrough ?? '');
  const doubts = await doubtsAboutAccount(source, accountId);
  if (through < closedThrough) doubts.push(`the books are already closed through ${closedThrough}, and stay so`);
  if (through > today) doubts.push(`${through} is after today, ${today}, so a real close would be refused`);
  return doubts;
}
