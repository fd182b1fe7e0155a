import type { Entry } from '#contract';

/** How entries become text, a batch at a time. An instance serves one output. */
export interface Layout {
  readonly head?: string;
  rows(entries: readonly Entry[]): string | Buffer;
  foot?(): string;
}
