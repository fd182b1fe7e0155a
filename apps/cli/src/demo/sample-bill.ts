import type { QueryBus } from '@nestjs/cqrs';
import { PENALTY_KINDS, standingEntries, type Entry } from '#contract';
import { printable } from '#files';
import { groupThousands, sumAmounts } from '#money';
import { ledgerPages } from '../runtime/billing.js';

const MAX_ENTRIES = 6;

function explained({ date, kind, circuitId, planId, amount, clause, working }: Entry): string {
  const subject = printable(circuitId ?? planId ?? '');
  const figure = amount === null ? '' : groupThousands(amount);
  const heading = `  ${date}  ${kind.padEnd(22)}${subject.padEnd(16)}${figure.padStart(12)}`.trimEnd();
  return `${heading}\n${' '.repeat(14)}${printable(clause === null ? working : `${clause}: ${working}`)}`;
}

/** Prints the month of the account's first penalty, which has the most to explain, or else its last month. */
export async function printSampleBill(queries: QueryBus, accountId: string): Promise<void> {
  const ledger: Entry[] = [];
  for await (const page of ledgerPages(queries, accountId)) ledger.push(...page);
  const standing = standingEntries(ledger);
  const telling = standing.find(({ kind }) => PENALTY_KINDS.some((penalty) => penalty === kind)) ?? standing.at(-1);
  if (!telling) return;
  const entries = standing.filter(({ period }) => period === telling.period);
  console.log(`The bill of ${accountId} for ${telling.period}`);
  for (const entry of entries.slice(0, MAX_ENTRIES)) console.log(explained(entry));
  if (entries.length > MAX_ENTRIES) console.log(`  and ${entries.length - MAX_ENTRIES} more`);
  console.log(`  ${'Total'.padEnd(50)}${groupThousands(sumAmounts(entries.map(({ amount }) => amount))).padStart(12)}`);
}
