import { InvalidArgumentError, Option } from 'commander';
import type { z } from 'zod';
import { dateField, idField } from '#contract';
import { ENTRY_FORMATS, type EntryFormat } from '#files';

function checkedBy(schema: z.ZodType<string>): (value: string) => string {
  return (value) => {
    const issue = schema.safeParse(value).error?.issues[0];
    if (issue) throw new InvalidArgumentError(`It ${issue.message}.`);
    return value;
  };
}

export const dateOption = (flags: string, description: string): Option =>
  new Option(flags, description).argParser(checkedBy(dateField));

export const throughOption = (): Option =>
  dateOption('--through <date>', 'the last day to bill, as YYYY-MM-DD').makeOptionMandatory();

export const accountOption = (description = 'only this account'): Option =>
  new Option('--account <id>', description).argParser(checkedBy(idField));

export const formatOption = (usual: EntryFormat): Option =>
  new Option('--format <format>', 'how to write the entries').choices(ENTRY_FORMATS).default(usual);

function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export const changesLimitOption = (): Option =>
  new Option('--limit <count>', 'the changes to list of each kind').argParser(wholeNumber).default(50);

export const example = (line: string): string => `\nExample:\n  ${line}`;

export type TextOrJson = 'table' | 'json';

export const textOrJsonOption = (): Option =>
  new Option('--format <format>', 'how to write it').choices(['table', 'json']).default('table');

export const countOption = (flags: string, description: string): Option =>
  new Option(flags, description).argParser(wholeNumber);

/** An option that may be given many times. Its value is the list, or undefined if it is never given. */
export const repeatedOption = (flags: string, description: string): Option =>
  new Option(flags, description).argParser((value, earlier: string[] | undefined) => [...(earlier ?? []), value]);

export const columnOption = (fields: readonly string[]): Option =>
  repeatedOption('--column <heading=field>', `read a column as one of ${fields.join(', ')}, or ignore; repeatable`);
