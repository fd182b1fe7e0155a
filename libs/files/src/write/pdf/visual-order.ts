/**
 * PDFKit shapes a Hebrew or Arabic word, but sets a line's words from left to right. This file orders them by the
 * implicit rules of Unicode's bidirectional algorithm (UAX 9), without its embeddings and bracket pairs.
 */
const RIGHT_TO_LEFT = String.raw`(?=\p{L})[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]`;
const HAS_RIGHT_TO_LEFT = new RegExp(RIGHT_TO_LEFT, 'u');
const TOKENS = new RegExp(
  String.raw`((?:${RIGHT_TO_LEFT}\p{M}*)+)|((?:(?!${RIGHT_TO_LEFT})\p{L}\p{M}*)+)|([$#]?\p{Nd}+(?:[-.,:/]\p{Nd}+)*%?)|.`,
  'gsu',
);
const MIRRORED = new Map(
  ['()', '[]', '{}', '<>', '«»'].flatMap(([open = '', close = '']): [string, string][] => [
    [open, close],
    [close, open],
  ]),
);

interface Token {
  readonly text: string;
  readonly kind: 'right' | 'left' | 'number' | 'neutral';
  level: number;
}

function tokensOf(line: string): Token[] {
  return [...line.matchAll(TOKENS)].map(([text, right, left, number]) => {
    const kind = right ? 'right' : left ? 'left' : number ? 'number' : 'neutral';
    return { text, kind, level: 0 };
  });
}

/** An odd level runs from right to left. */
function assignLevels(tokens: readonly Token[], base: number): void {
  let isRight = base === 1;
  let neutrals: Token[] = [];
  const levelOf = (right: boolean): number => (right ? 1 : base * 2);
  for (const token of tokens) {
    if (token.kind === 'neutral') {
      token.level = base;
      neutrals.push(token);
      continue;
    }
    const wasRight = isRight;
    if (token.kind !== 'number') isRight = token.kind === 'right';
    if (wasRight === isRight) for (const neutral of neutrals) neutral.level = levelOf(isRight);
    neutrals = [];
    token.level = token.kind === 'number' && isRight ? 2 : levelOf(isRight);
  }
}

function reverseRuns(tokens: readonly Token[], level: number): Token[] {
  const ordered: Token[] = [];
  let start = 0;
  for (const token of tokens) {
    if (token.level >= level) ordered.splice(start, 0, token);
    else start = ordered.push(token);
  }
  return ordered;
}

/** A paragraph takes its direction from its first letter. */
export const startsRightToLeft = (text: string): boolean => HAS_RIGHT_TO_LEFT.test(/\p{L}/u.exec(text)?.[0] ?? '');

/** Splits a line into the pieces to draw, from left to right. */
export function inVisualOrder(line: string, isRightToLeft: boolean): string[] {
  if (!isRightToLeft && !/[\u0590-\u08ff\ufb1d-\ufefc]/.test(line)) return [line];
  const tokens = tokensOf(line);
  assignLevels(tokens, Number(isRightToLeft));
  return reverseRuns(reverseRuns(tokens, 2), 1).flatMap(({ text, kind, level }) => {
    // The font engine would reverse Arabic digits, as it does the letters of that script.
    if (kind === 'number') return Array.from(text);
    return level === 1 ? (MIRRORED.get(text) ?? text) : text;
  });
}
