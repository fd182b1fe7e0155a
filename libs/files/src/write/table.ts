import type { Entry } from '#contract';
import { groupThousands, sumAmounts } from '#money';
import type { Layout } from './layout.js';
import { printable } from './terminal.js';

const HEADINGS = ['account', 'date', 'kind', 'plan', 'circuit', 'amount', 'clause', 'working'];
const AMOUNT_COLUMN = HEADINGS.indexOf('amount');

function cellsOf({ accountId, date, kind, planId, circuitId, amount, clause, working }: Entry): string[] {
  const cells = [accountId, date, kind, planId, circuitId, amount && groupThousands(amount), clause, working];
  return cells.map((cell) => printable(cell ?? ''));
}

/** Entries are streamed, so a column is as wide as the widest value so far. */
export function tableLayout(): Layout {
  const widths = HEADINGS.map(() => 0);
  let unwritten = [HEADINGS];
  let total = '0.00';

  function padded(cell: string, column: number): string {
    if (column === HEADINGS.length - 1) return cell;
    const width = widths[column] ?? 0;
    return column === AMOUNT_COLUMN ? cell.padStart(width) : cell.padEnd(width);
  }

  function render(added: string[][]): string {
    const rows = [...unwritten, ...added];
    unwritten = [];
    for (const row of [...rows, totalRow()]) {
      for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
    }
    return rows.map((row) => `${row.map(padded).join('  ').trimEnd()}\n`).join('');
  }

  const totalRow = (): string[] => ['total', ...Array<string>(AMOUNT_COLUMN - 1).fill(''), groupThousands(total)];

  return {
    rows(entries): string {
      total = sumAmounts([total, ...entries.map((entry) => entry.amount)]);
      return render(entries.map(cellsOf));
    },
    foot: () => render([totalRow()]),
  };
}
