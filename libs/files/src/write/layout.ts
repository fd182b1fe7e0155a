import type { Entry } from '#contract';

/** Turns entries into text, a batch at a time. A layout may keep state, so each output needs its own. */
export interface Layout {
  readonly head?: string;
  rows(entries: readonly Entry[]): string | Buffer;
  foot?(): string;
}
