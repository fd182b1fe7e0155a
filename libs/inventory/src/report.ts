/** Gathers what was assumed and what is wrong. A remark that holds for many rows is made once, and lists them. */
import { z } from 'zod';
import { ELEMENT_NAMES, eventSchema, PLAN_NAMES, Refusal } from '#contract';
import type { InventoryField } from './rows.js';

export const alignmentSchema = z.object({
  accountId: z.string(),
  circuits: z.int().describe('How many circuits the sheet lists.'),
  unchanged: z.int().describe('How many of them the history already has as listed.'),
  events: z.array(eventSchema).describe('What to import. Nothing was stored.'),
  missing: z.array(z.string()).describe('The circuits in service that the sheet lacks. They are not disconnected.'),
  unresolved: z
    .array(z.object({ circuitId: z.string(), message: z.string() }))
    .describe('The circuits on which sheet and history disagree in a way that a person must settle.'),
  notes: z.array(z.string()).describe('What was assumed or skipped.'),
});

const ROWS_NAMED = 5;
const MOST_PROBLEMS = 100;

const VALUES: Partial<Record<InventoryField, readonly string[]>> = {
  service: ['ds1', 'ds3', '...'],
  element: ELEMENT_NAMES,
  cdl: ['secondary', 'ic'],
  band: ['A', 'B', 'C', 'N-MSA'],
  zone: ['1', '2', '3'],
  electronics: ['yes', 'no'],
  plan: PLAN_NAMES,
};

function rowsNamed(numbers: ReadonlySet<number>): string {
  const rest = numbers.size - ROWS_NAMED;
  const named = [...numbers].sort((a, b) => a - b).slice(0, ROWS_NAMED);
  return `${numbers.size === 1 ? 'row' : 'rows'} ${named.join(', ')}${rest > 0 ? ` and ${rest} more` : ''}`;
}

export class Remarks {
  private readonly noted = new Map<string, Set<number>>();
  private readonly problems = new Map<string, { field?: string; message: string; rows: Set<number> }>();

  constructor(private readonly file: string) {}

  note(row: number, message: string): void {
    this.noted.set(message, (this.noted.get(message) ?? new Set<number>()).add(row));
  }

  refuse(row: number, field: string | undefined, message: string): void {
    const key = JSON.stringify([field, message]);
    const problem = this.problems.get(key) ?? { field, message, rows: new Set<number>() };
    problem.rows.add(row);
    this.problems.set(key, problem);
  }

  /** Refuses a row for a value that it leaves out, and names the flags that would supply it. */
  lack(row: number, field: InventoryField, why = 'is not given', values = VALUES[field]): void {
    const [first = /On$|Start$/.test(field) ? 'YYYY-MM-DD' : 'VALUE', ...others] = values ?? [];
    const set = `--set ${field}=${first}${others.length > 0 ? ` (or ${others.join(', ')})` : ''}`;
    this.refuse(row, field, `${why}. Add ${set}, or name its column with --column 'Heading=${field}'`);
  }

  stopIfRefused(): void {
    if (this.problems.size === 0) return;
    const all = [...this.problems.values()];
    const listed = all
      .slice(0, MOST_PROBLEMS)
      .map(({ rows, ...problem }) => ({ where: `${this.file}, ${rowsNamed(rows)}`, ...problem }));
    const rest = all.length - listed.length;
    throw new Refusal(rest > 0 ? [...listed, { where: this.file, message: `has ${rest} more problems` }] : listed);
  }

  get notes(): string[] {
    return [...this.noted].map(([message, rows]) => `${rowsNamed(rows)}: ${message}`);
  }
}
