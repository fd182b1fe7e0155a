/** Commander keeps the last of an option's values, and takes a flag for a missing value. This file says so instead. */
import type { Command, Option } from 'commander';
import { describeProblem, Refusal, type Problem } from '#contract';
import { printable } from '#files';

/** These change nothing in the books, so they warn where the others refuse. Any `list` is among them. */
const READS = new Set([
  ...['bill', 'serve', 'export', 'statement', 'invoice', 'reconcile', 'letter', 'journal', 'totals', 'work-list'],
  ...['quote', 'forecast', 'readings', 'explain', 'replay', 'digest', 'verify', 'fate', 'find', 'rates', 'list'],
]);

export function warn(text: string): void {
  console.error(`warning: ${printable(text)}`);
}

/** Warns of each of these options that was given, since this use of the command has no need of it. */
export function warnOfUnused(command: Command, names: readonly string[], when: string): void {
  for (const option of command.options) {
    const name = option.attributeName();
    if (names.includes(name) && command.getOptionValueSource(name) === 'cli')
      warn(`--${option.name()}: has no effect ${when}`);
  }
}

function check(command: Command, option: Option, values: readonly string[], args: readonly string[]): Problem[] {
  const field = `--${option.name()}`;
  const isRead = READS.has(command.name());
  const flag = values.find((value) => /^--[a-z]/.test(value) && args.includes(value));
  if (flag !== undefined) {
    const problem = { field, message: `took ${flag} for its value; if that is meant, write ${field}=${flag}` };
    if (!isRead) return [problem];
    warn(describeProblem(problem));
  }
  if (values.length < 2 || Array.isArray(command.getOptionValue(option.attributeName()))) return [];
  if (!isRead && field !== '--format' && new Set(values).size > 1) {
    const listed = values.map((value) => JSON.stringify(value)).join(' and ');
    return [{ field, message: `is given more than once, as ${listed}; give one, and run the command for each` }];
  }
  warn(`${field}: is given more than once; only the last, ${JSON.stringify(values.at(-1))}, counts`);
  return [];
}

/** Watches every option of a command and of those below it. Call it once they are all defined. */
export function guardOptions(command: Command, args: readonly string[]): void {
  const given = command.options
    .filter(({ required, optional }) => required || optional)
    .map((option) => {
      const values: string[] = [];
      command.on(`option:${option.name()}`, (value: string | null) => values.push(value ?? ''));
      return { option, values };
    });
  command.hook('preAction', () => {
    const problems = given.flatMap(({ option, values }) => check(command, option, values, args));
    if (problems.length > 0) throw new Refusal(problems);
  });
  for (const below of command.commands) guardOptions(below, args);
}
