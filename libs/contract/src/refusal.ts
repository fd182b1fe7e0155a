/** One reason why input was refused. */
export interface Problem {
  /** Where the problem is, such as `events.csv, row 12`. */
  readonly where?: string;
  readonly eventId?: string;
  readonly field?: string;
  readonly message: string;
  /** The sheets of a workbook, if the remedy is to choose one. */
  readonly choices?: readonly string[];
}

export function describeProblem({ where, field, message }: Problem): string {
  return [where, field, message].filter((part) => part !== undefined && part !== '').join(': ');
}

/** The input was malformed, forbidden to its sender, over a limit or in conflict with the log. None was stored. */
export class Refusal extends Error {
  constructor(
    readonly problems: readonly Problem[],
    readonly reason: 'malformed' | 'forbidden' | 'conflict' | 'too-large' | 'bad-signature' = 'malformed',
  ) {
    super(problems.slice(0, 100).map(describeProblem).join('\n'));
  }
}

/** A request named an account, plan or entry that does not exist. */
export class NotFound extends Refusal {
  constructor(message: string) {
    super([{ message }]);
  }
}
