/** The names of the general ledger's accounts: the usual ones, and those that a carrier gives in their place. */
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { CHARGE_KINDS, idField, PLAN_NAMES, Refusal, type Problem } from '#contract';

export const JOURNAL_FORMATS = ['csv', 'xlsx', 'hledger', 'beancount', 'json'] as const;
export type JournalFormat = (typeof JOURNAL_FORMATS)[number];

const oneOf = <const Words extends readonly string[]>(words: Words): z.ZodEnum<z.core.util.ToEnum<Words[number]>> =>
  z.enum(words, `must be one of ${words.join(', ')}`);

export const chartRowSchema = z.strictObject({
  type: oneOf(['receivable', 'revenue']),
  accountId: idField.optional().describe('Only on a receivable.'),
  kind: oneOf([...CHARGE_KINDS, 'adjustment'])
    .optional()
    .describe('Only on revenue, as is `plan`.'),
  plan: oneOf([...PLAN_NAMES, 'month-to-month']).optional(),
  name: idField.describe("The general ledger's account. On a row with no other key, the parent of the usual names."),
});
/** A row, with its place in the file. */
export type ChartRow = z.infer<typeof chartRowSchema> & { readonly where: string };

const NAME_RULES: Partial<Record<JournalFormat, { pattern: RegExp; rule: string }>> = {
  hledger: {
    pattern: /^(?![([*!#])[^\s:;]+(?:[ :][^\s:;]+)*$/u,
    rule: 'it needs single spaces or colons between its words, no semicolon, and none of ( [ * ! # first',
  },
  beancount: {
    pattern: /^(?:Assets|Liabilities|Equity|Income|Expenses)(?::[\p{Lu}\d][\p{L}\d-]*)+$/u,
    rule:
      'it must be like Income:Special-Access:4010, under Assets, Liabilities, Equity, ' +
      'Income or Expenses, with a capital or a digit after each colon and no spaces',
  },
};

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/**
 * Makes a part of a name that every format takes, and that no other account id gives. An id of ASCII letters, digits
 * and single hyphens is kept whole. Any other gets its hash, after two hyphens that the first kind cannot hold.
 */
export function accountLabel(accountId: string): string {
  const plain = (
    accountId
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .match(/[A-Za-z\d]+/g) ?? []
  ).join('-');
  if (plain === accountId) return `ID-${plain}`;
  return `ID-${plain.slice(0, 40)}--${createHash('sha256').update(accountId).digest('hex').slice(0, 16)}`;
}

const keyOf = ({
  type,
  accountId,
  kind,
  plan,
}: { type: string } & Partial<Record<'accountId' | 'kind' | 'plan', string>>): string =>
  JSON.stringify([type, accountId, kind, plan]);

export class ChartOfAccounts {
  private readonly rows = new Map<string, ChartRow>();

  /** Refuses rows that contradict each other, and names that the format's own reader would misread or reject. */
  constructor(rows: readonly ChartRow[], format: JournalFormat) {
    const problems: Problem[] = [];
    const sides = new Map<string, ChartRow>();
    for (const row of rows) {
      const { where, type, name } = row;
      const refuse = (field: string | undefined, message: string): void =>
        void problems.push({ where, field, message });
      for (const field of type === 'revenue' ? (['accountId'] as const) : (['kind', 'plan'] as const))
        if (row[field] !== undefined) refuse(field, `must be empty on a ${type} row`);
      const { pattern, rule } = NAME_RULES[format] ?? {};
      const isParent = keyOf(row) === keyOf({ type });
      if (pattern?.test(isParent ? `${name}:A` : name) === false)
        refuse('name', `is no account name for ${format}: ${rule ?? ''}`);
      const [twin, namesake] = [this.rows.get(keyOf(row)), sides.get(name)];
      if (twin && twin.name !== name) refuse(undefined, `gives another name to the same account as ${twin.where}`);
      if (namesake && namesake.type !== type) refuse('name', `is a ${namesake.type} account in ${namesake.where}`);
      this.rows.set(keyOf(row), row);
      sides.set(name, row);
    }
    if (problems.length > 0) throw new Refusal(problems);
  }

  receivable(accountId: string): string {
    const type = 'receivable';
    return this.find({ type, accountId }) ?? `${this.find({ type }) ?? 'Assets:Receivable'}:${accountLabel(accountId)}`;
  }

  /** The row with both keys wins, then the one with the kind, then the one with the plan. */
  revenue(kind: string, plan: string): string {
    const type = 'revenue';
    const given = this.find({ type, kind, plan }) ?? this.find({ type, kind }) ?? this.find({ type, plan });
    return given ?? `${this.find({ type }) ?? 'Income'}:${capitalised(kind)}:${capitalised(plan)}`;
  }

  private find(keys: Parameters<typeof keyOf>[0]): string | undefined {
    return this.rows.get(keyOf(keys))?.name;
  }
}
