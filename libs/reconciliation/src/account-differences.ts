/** Compares the lines that name no circuit, such as taxes and a plan's penalties. */
import type { EntryKind } from '#contract';
import { groupBy } from '#outlook';
import type { BillLine } from './bill.js';
import { describeLines, differenceOf, excessOf, isUnrated, unpaired, without, wordingOf } from './comparison.js';
import type { Charge, Comparison } from './comparison.js';
import type { Difference } from './report.js';

/** The words by which a bill, and our own invoice, name each kind of charge. A waiver names its charge, so it is first. */
const WORDS: readonly [EntryKind, RegExp][] = [
  ['adjustment', /adjust|credit|waive|goodwill|additional charge/i],
  ['shortfall-penalty', /short\s?fall|under-?utili/i],
  ['overage-charge', /overage/i],
  ['commitment-reduction', /reduction|buy-?\s?down/i],
  ['minimum-period-charge', /minimum period/i],
  ['termination-liability', /liabilit|early term|termination (?:fee|charge|penalty)|\bET[FL]\b/i],
];

const kindIn = (description: string): EntryKind | undefined => WORDS.find(([, words]) => words.test(description))?.[0];
const kindOf = (charge: Charge): EntryKind | undefined =>
  isUnrated(charge) ? kindIn(charge.description) : charge.kind;

/** Finds the charges that a line of another amount is about, by its plan and its words. */
function counterpartOf<Group extends Comparison>(line: BillLine, groups: readonly Group[]): Group | undefined {
  const kind = kindIn(line.description);
  const isPenalty = kind === undefined && /penalt/i.test(line.description);
  const isOnlyPlanNamed = line.description === '' && line.planId !== '';
  return groups.find(({ charges: [charge] }) => {
    if (charge === undefined || (line.planId !== '' && line.planId !== charge.planId)) return false;
    return (
      isOnlyPlanNamed || (isPenalty ? kindOf(charge) !== 'adjustment' : kind !== undefined && kindOf(charge) === kind)
    );
  });
}

export function accountDifferences(whole: Comparison): { differences: Difference[]; unrated: Comparison[] } {
  // Lines that name their plan are paired first, so that equal penalties of two plans are not mistaken for each other.
  const chargesByPlan = groupBy(whole.charges, ({ planId }) => planId ?? '');
  const linesByPlan = groupBy(whole.lines, ({ planId }) => planId);
  const byPlan = [...new Set([...chargesByPlan.keys(), ...linesByPlan.keys()])].map((planId) =>
    unpaired({ circuitId: null, lines: linesByPlan.get(planId) ?? [], charges: chargesByPlan.get(planId) ?? [] }),
  );
  const left = unpaired({
    circuitId: null,
    lines: byPlan.flatMap(({ lines }) => lines),
    charges: byPlan.flatMap(({ charges }) => charges),
  });
  if (excessOf(left) === 0n && !left.charges.some(isUnrated)) return { differences: [], unrated: [] };

  const rightLines = new Map(without(whole.lines, left.lines).map((line) => [wordingOf(line), line]));
  const rightCharges = without(whole.charges, left.charges);
  const groups = [...groupBy(left.charges, (charge) => `${kindOf(charge) ?? ''} ${charge.planId ?? ''}`).values()].map(
    (charges) => ({
      circuitId: null,
      charges,
      lines: [] as BillLine[],
    }),
  );
  const differences: Difference[] = [];
  const strays: BillLine[] = [];
  for (const same of groupBy(left.lines, wordingOf).values()) {
    const [line] = same as [BillLine];
    const original = rightLines.get(wordingOf(line));
    const charge = original && rightCharges.find(({ cents }) => cents === line.cents);
    if (original && charge) {
      const twice = { circuitId: null, lines: [original, ...same], charges: [charge] };
      differences.push(differenceOf('billed-twice', twice, { detail: `Billed again: ${describeLines(same)}.` }));
      continue;
    }
    const isOnlyPair = line.description === '' && left.lines.length === 1 && groups.length === 1;
    const into = (isOnlyPair ? groups[0] : counterpartOf(line, groups))?.lines ?? strays;
    for (const each of same) into.push(each);
  }
  const unrated = groups.filter(({ charges }) => charges.some(isUnrated));
  for (const group of without(groups, unrated))
    if (excessOf(group) !== 0n)
      differences.push(differenceOf(group.lines.length > 0 ? 'wrong-amount' : 'not-billed', group));
  for (const [description, lines] of groupBy(strays, (line) => line.description)) {
    const stray = { circuitId: null, lines, charges: [] };
    const working =
      'It names no circuit, and is no charge that the tariff calls for. Taxes and fees are not computed here.';
    if (excessOf(stray) !== 0n)
      differences.push(
        differenceOf('unknown-circuit', stray, { working, detail: description ? `Billed as: ${description}.` : null }),
      );
  }
  return { differences, unrated };
}
