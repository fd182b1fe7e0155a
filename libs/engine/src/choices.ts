import type { PlainDate } from '#calendar';
import { ALTERNATIVES, type Alternative, type DatedEvent, type DefaultReading } from '#contract';
import { byId } from './circuit.js';

const NONE: ReadonlySet<Alternative> = new Set();

interface Choice {
  readonly from: PlainDate;
  readonly alternatives: ReadonlySet<Alternative>;
}

/** The latest comes first, and among those of one day the last by id. */
function choicesIn(events: readonly DatedEvent[]): Choice[] {
  return events
    .filter((event) => event.type === 'readings.chosen')
    .sort((a, b) => (a.effectiveOn === b.effectiveOn ? byId(b, a) : a.effectiveOn < b.effectiveOn ? 1 : -1))
    .map(({ effectiveOn, readings }) => ({ from: effectiveOn, alternatives: new Set(readings) }));
}

/** The alternative readings of the tariff that the carrier has chosen for one account, day by day. */
export class Choices {
  /** The account's own choices come first, because any of them that has begun beats every general one. */
  private readonly byRank: readonly Choice[];

  /** `alsoChosen` holds on every day, whatever the events say. It serves to find what a reading is worth. */
  constructor(
    own: readonly DatedEvent[],
    general: readonly DatedEvent[],
    private readonly alsoChosen?: Alternative,
  ) {
    this.byRank = [...choicesIn(own), ...choicesIn(general)];
  }

  on(date: PlainDate): ReadonlySet<Alternative> {
    const chosen = this.byRank.find(({ from }) => from <= date)?.alternatives ?? NONE;
    return this.alsoChosen === undefined ? chosen : new Set([...chosen, this.alsoChosen]);
  }

  /** Returns the default reading or its alternative, whichever holds on the day. */
  readingOn<Name extends DefaultReading>(name: Name, date: PlainDate): Name | (typeof ALTERNATIVES)[Name] {
    return this.on(date).has(ALTERNATIVES[name]) ? ALTERNATIVES[name] : name;
  }
}
