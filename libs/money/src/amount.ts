/** US dollars as the ledger holds them: a string with two decimals. */
export type Amount = string;

export const toCents = (amount: Amount): bigint => BigInt(amount.replace('.', ''));

export function fromCents(cents: bigint): Amount {
  const digits = (cents < 0n ? -cents : cents).toString().padStart(3, '0');
  return `${cents < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

export const negate = (amount: Amount): Amount => fromCents(-toCents(amount));

/** A null amount, which an entry without money has, counts as zero. */
export function sumAmounts(amounts: Iterable<Amount | null>): Amount {
  let cents = 0n;
  for (const amount of amounts) if (amount !== null) cents += toCents(amount);
  return fromCents(cents);
}

/** Formats `1234567.50` as `1,234,567.50`, whatever the locale. */
export const groupThousands = (decimal: string): string => decimal.replace(/\B(?=(\d{3})+\.)/g, ',');

const sizeOf = (cents: bigint): bigint => (cents < 0n ? -cents : cents);

/** Sorts sums of cents by their size, whatever their sign. */
export const largerFirst = (a: bigint, b: bigint): number =>
  Number(sizeOf(a) < sizeOf(b)) - Number(sizeOf(a) > sizeOf(b));
