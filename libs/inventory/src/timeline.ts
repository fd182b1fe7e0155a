import type { PlainDate } from '#calendar';
import type { BillingEvent } from '#contract';

export interface Step<Value> {
  readonly on: PlainDate;
  readonly value: Value;
  /** The event that made the step, unless the step is new. */
  readonly event?: BillingEvent;
}

/** A circuit's elements, or its plan, over time: the value on its first day, and each later step. */
export class Timeline<Value> {
  /** The events of the steps that were removed. */
  readonly dropped: BillingEvent[] = [];

  constructor(
    private readonly startsOn: PlainDate,
    public first: Value,
    public steps: Step<Value>[],
    readonly isSame: (a: Value, b: Value) => boolean,
  ) {}

  get last(): Step<Value> {
    return this.steps.at(-1) ?? { on: this.startsOn, value: this.first };
  }

  /** The value that the last step replaced. */
  get previous(): Step<Value> {
    return this.steps.at(-2) ?? { on: this.startsOn, value: this.first };
  }

  /** Merges the steps up to the first day into its value, for a circuit that turns out to have started later. */
  dropEarlySteps(): void {
    const early = this.steps.findLast(({ on }) => on <= this.startsOn);
    if (early) this.first = early.value;
    this.drop(({ on }) => on <= this.startsOn);
  }

  dropFrom(date: PlainDate): void {
    this.drop(({ on }) => on >= date);
  }

  /** Makes a value hold from a day to the end. */
  setFrom(on: PlainDate, value: Value): void {
    this.dropFrom(on);
    if (this.isSame(this.last.value, value)) return;
    if (on <= this.startsOn) this.first = value;
    else this.steps.push({ on, value });
  }

  private drop(isDropped: (step: Step<Value>) => boolean): void {
    this.dropped.push(...this.steps.filter(isDropped).flatMap(({ event }) => event ?? []));
    this.steps = this.steps.filter((step) => !isDropped(step));
  }
}
