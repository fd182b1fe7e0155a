/**
 * Release 0.1.0 ignored the query parameters that some writes do not know, so a sender's `?trace=7` must go on working.
 * This file tells such a parameter from one that asks for something, which may not be ignored.
 */

const ASKS_FOR_A_TRIAL =
  /^(?:dry|preview|simul|trial|draft|noop|whatif|pretend|validat|verif|sandbox)|dryrun|^(?:test|check)(?:only|mode|run)?$/;
const ASKS_FOR_CARE =
  /^(?:no|do)?(?:commit|store|save|persist|apply|write|post|execute|confirm|hold|mode)$|^(?:only|except|exclude|skip)|only$/;
const NAMES_A_SCOPE =
  /^(?:acc?oun|acct|customer|tenant|ban$|(?:plan|circuit)s?(?:ids?)?$|scope|filter|until|thru|upto|to$|asof|period|month|fingerprint)/;
const MEANS_NO = /^(?:false|0|no)$/i;

const wordsOf = (name: string): string[] =>
  name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g)?.map((word) => word.toLowerCase()) ?? [];
const lettersOf = (name: string): string => wordsOf(name).join('');

/** Two words share one of these if they differ by a letter that is missing, added, changed or moved. */
const withOneLeftOut = (word: string): string[] => [
  word,
  ...Array.from(word, (_letter, at) => word.slice(0, at) + word.slice(at + 1)),
];

function resembles(given: string, known: string): boolean {
  const letters = lettersOf(given);
  const words = wordsOf(known);
  const endings = words.map((_word, at) => words.slice(at).join(''));
  return [...words, ...endings].some(
    (part) =>
      part === letters ||
      (part.length > 4 && withOneLeftOut(part).some((form) => withOneLeftOut(letters).includes(form))),
  );
}

/** The known name that the given one is a misspelling or a part of. */
export const meantBy = (given: string, known: readonly string[]): string | undefined =>
  known.find((name) => lettersOf(name) === lettersOf(given)) ?? known.find((name) => resembles(given, name));

export const namesATrial = (name: string): boolean =>
  ASKS_FOR_A_TRIAL.test(lettersOf(name)) || resembles(name, 'dryrun');

export const declines = (value: unknown): boolean => typeof value === 'string' && MEANS_NO.test(value);

export const limitsAWrite = (name: string): boolean =>
  [ASKS_FOR_CARE, NAMES_A_SCOPE].some((pattern) => pattern.test(lettersOf(name)));
