/** A period in double entry, for the general ledger: one balanced transaction for each customer's account. */
import { z } from 'zod';
import { lastOfMonth, type Month } from '#calendar';
import { amountField, dateField, monthField } from '#contract';
import { negate, sumAmounts, toCents, type Amount } from '#money';
import { groupBy } from '#outlook';
import type { ChartOfAccounts } from './chart-of-accounts.js';

export const journalSchema = z.object({
  period: monthField,
  date: dateField.describe("The period's last day, which every transaction has."),
  status: z.enum(['draft', 'final']).describe('A final journal never changes.'),
  total: amountField.describe('The sum of the receivables, which is the `total` of `GET /v1/totals`.'),
  transactions: z.array(
    z.object({
      accountId: z.string(),
      postings: z.array(
        z.object({
          account: z.string().describe("The general ledger's account."),
          type: z.enum(['receivable', 'revenue']),
          kind: z.string().nullable(),
          plan: z.string().nullable(),
          amount: amountField.describe('A debit is positive, and a credit negative.'),
        }),
      ),
    }),
  ),
});
export type Journal = z.infer<typeof journalSchema>;

/** What one account was billed in a period, for one kind of entry on one kind of plan. */
export interface Revenue {
  readonly accountId: string;
  readonly kind: string;
  readonly plan: string;
  readonly amount: Amount;
}

export function drawUpJournal(
  { period, isFinal, revenues }: { period: Month; isFinal: boolean; revenues: readonly Revenue[] },
  chart: ChartOfAccounts,
): Journal {
  const billed = revenues.filter(({ amount }) => toCents(amount) !== 0n);
  const sumOf = (rows: readonly Revenue[]): Amount => sumAmounts(rows.map(({ amount }) => amount));
  const transactions = [...groupBy(billed, ({ accountId }) => accountId)].map(
    ([accountId, rows]): Journal['transactions'][number] => ({
      accountId,
      postings: [
        { account: chart.receivable(accountId), type: 'receivable', kind: null, plan: null, amount: sumOf(rows) },
        ...rows.map(({ kind, plan, amount }) => ({
          account: chart.revenue(kind, plan),
          type: 'revenue' as const,
          kind,
          plan,
          amount: negate(amount),
        })),
      ],
    }),
  );
  return {
    period,
    date: lastOfMonth(`${period}-01`),
    status: isFinal ? 'final' : 'draft',
    total: sumOf(billed),
    transactions,
  };
}
