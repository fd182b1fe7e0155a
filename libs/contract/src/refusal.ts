/** One reason why input was refused. */
export interface Problem {
  /** The file, line or item: `events.csv, row 12`. */
  readonly where?: string;
  readonly eventId?: string;
  readonly field?: string;
  readonly message: string;
}

export function describeProblem({ where, field, message }: Problem): string {
  return [where, field, message].filter((part) => part !== undefined && part !== '').join(': ');
}

/** Input that was malformed, forbidden to its sender, over a limit, or in conflict with the log. Nothing of it was stored. */
export class Refusal extends Error {
  constructor(
    readonly problems: readonly Problem[],
    readonly reason: 'malformed' | 'forbidden' | 'conflict' | 'too-large' = 'malformed',
  ) {
    super(problems.slice(0, 100).map(describeProblem).join('\n'));
  }
}

/** A question about an account, plan or entry that does not exist. */
export class NotFound extends Refusal {
  constructor(message: string) {
    super([{ message }]);
  }
}
