import type { RejectionCode } from '#contract';

/**
 * A rule throws a denial, before it changes anything, to say why a valid event cannot apply. The denial becomes a
 * rejection entry unless the event succeeds on the day's second try.
 */
export class Denial extends Error {
  constructor(
    readonly code: RejectionCode,
    message: string,
    /** A final denial gets no second try. It is for a rule that must not see what today's other events change. */
    readonly isFinal = false,
  ) {
    super(message);
  }
}

export function deny(code: RejectionCode, message: string): never {
  throw new Denial(code, message);
}

/** Runs a rule, and returns its denial if it has one. */
export function denialOf(rule: () => void): Denial | undefined {
  try {
    rule();
    return undefined;
  } catch (error) {
    if (error instanceof Denial) return error;
    throw error;
  }
}
