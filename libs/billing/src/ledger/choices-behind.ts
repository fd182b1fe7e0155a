/** Finds the `readings.chosen` events that decided an entry. */
import type { PlainDate } from '#calendar';
import { ALTERNATIVES, EVERY_ACCOUNT, type BillingEvent, type Entry, type EventOf } from '#contract';
import { byId, eventsInForce } from '#engine';

type Choice = EventOf<'readings.chosen'>;

const isGeneral = ({ accountId }: BillingEvent): boolean => accountId === EVERY_ACCOUNT;
const earliestFirst = (a: Choice, b: Choice): number =>
  a.effectiveOn === b.effectiveOn ? byId(a, b) : a.effectiveOn < b.effectiveOn ? -1 : 1;

function choicesThrough(events: readonly BillingEvent[], date: PlainDate): Choice[] {
  return events
    .filter((event): event is Choice => event.type === 'readings.chosen' && event.effectiveOn <= date)
    .sort(earliestFirst);
}

/** An account's own latest choice beats every general one. */
function holderOn(choices: readonly Choice[], date: PlainDate): Choice | undefined {
  const made = choices.filter(({ effectiveOn }) => effectiveOn <= date);
  return made.findLast((choice) => !isGeneral(choice)) ?? made.at(-1);
}

/**
 * An alternative was decided by the last choice that held and named it. That need not be the choice of the entry's day,
 * since some rules are decided earlier. A default was decided by a choice only if that set the alternative aside.
 */
export function choicesBehind(
  { date, readings }: Pick<Entry, 'date' | 'readings'>,
  known: readonly BillingEvent[],
): Choice[] {
  const logs = [known.filter(isGeneral), known.filter((event) => !isGeneral(event))];
  const choices = choicesThrough(logs.flatMap(eventsInForce), date);
  const held = choices.filter((choice) => holderOn(choices, choice.effectiveOn) === choice);
  return Object.entries(ALTERNATIVES).flatMap(([usual, alternative]) => {
    const namesIt = (choice: Choice): boolean => choice.readings.includes(alternative);
    // A reversal may name an alternative whose choice has since been voided.
    if (readings.includes(alternative))
      return held.findLast(namesIt) ?? choicesThrough(known, date).findLast(namesIt) ?? [];
    const holder = held.at(-1);
    const isSetAside = readings.some((name) => name === usual) && holder && !namesIt(holder) && choices.some(namesIt);
    return isSetAside ? holder : [];
  });
}
