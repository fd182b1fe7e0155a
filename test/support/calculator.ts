/** An exact fraction, so that checking a working line shares no arithmetic with the product. */
const fraction = (top, bottom = 1n) => ({ top, bottom });

const OPERATIONS = {
  '+': (a, b) => fraction(a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom),
  '-': (a, b) => fraction(a.top * b.bottom - b.top * a.bottom, a.bottom * b.bottom),
  x: (a, b) => fraction(a.top * b.top, a.bottom * b.bottom),
  '/': (a, b) => fraction(a.top * b.bottom, a.bottom * b.top),
};

function numberOf(token) {
  const [whole, decimals = ''] = token.replace(/[$,%]/g, '').split('.');
  return fraction(BigInt(whole + decimals), 10n ** BigInt(decimals.length) * (token.endsWith('%') ? 100n : 1n));
}

/** Does what a person with a calculator would do with a working line: skips the words, and rounds half up at the end. */
export function calculate(working) {
  const arithmetic = working.split(';')[0].replace(/^option \d: /, '');
  const tokens = arithmetic
    .replace(/[()/]/g, ' $& ')
    .split(' ')
    .filter((token) => /^([-+x/()]|-?\$?[\d,.]+%?)$/.test(token));
  const chain = (operators, operand) => () => {
    let value = operand();
    while (operators.includes(tokens[0])) value = OPERATIONS[tokens.shift()](value, operand());
    return value;
  };
  const atom = () => {
    const token = tokens.shift();
    if (token !== '(') return numberOf(token);
    const inner = sum();
    tokens.shift();
    return inner;
  };
  const sum = chain(['+', '-'], chain(['x', '/'], atom));
  const { top, bottom } = sum();
  if (tokens.length > 0) throw new Error(`Cannot read "${working}" from "${tokens[0]}" on`);
  const size = top < 0n ? -top : top;
  const cents = ((size * 200n + bottom) / (bottom * 2n)).toString().padStart(3, '0');
  return `${top < 0n ? '-' : ''}${cents.slice(0, -2)}.${cents.slice(-2)}`;
}
