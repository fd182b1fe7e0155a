import type { RejectionCode } from '#contract';

/** Why a well-formed event cannot apply. A rule throws it before changing anything. */
export class Denial extends Error {
  constructor(
    readonly code: RejectionCode,
    message: string,
    /** The rule looks at the day before, so the day's second try must not be made. */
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
