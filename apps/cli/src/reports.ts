/** This file holds the options and output helpers that the report commands share. */
import { pipeline } from 'node:stream/promises';
import { InvalidArgumentError, Option } from 'commander';
import { monthField } from '#contract';
import { groupThousands } from '#money';

const REPORT_FORMATS = ['table', 'csv', 'xlsx', 'json'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

export const reportFormatOption = (): Option =>
  new Option('--format <format>', 'how to write it').choices(REPORT_FORMATS).default('table');

export const periodOption = (flags: string, description: string): Option =>
  new Option(flags, description).argParser((value) => {
    const issue = monthField.safeParse(value).error?.issues[0];
    if (issue) throw new InvalidArgumentError(`It ${issue.message}.`);
    return value;
  });

export const shownAmount = (amount: string | null): string => (amount === null ? '' : groupThousands(amount));

/** Writes to standard output, and stops quietly if the reader leaves early, as `head` does. */
export async function writeReport(
  text: Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
): Promise<void> {
  try {
    await pipeline(text, process.stdout);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}
