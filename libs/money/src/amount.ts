/** US dollars as the ledger holds them: a string with two decimals. */
export type Amount = string;

export const toCents = (amount: Amount): bigint => BigInt(amount.replace('.', ''));

export function fromCents(cents: bigint): Amount {
  const digits = (cents < 0n ? -cents : cents).toString().padStart(3, '0');
  return `${cents < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

export const negate = (amount: Amount): Amount => fromCents(-toCents(amount));

/** Entries without money count as nothing. */
export function sumAmounts(amounts: Iterable<Amount | null>): Amount {
  let cents = 0n;
  for (const amount of amounts) if (amount !== null) cents += toCents(amount);
  return fromCents(cents);
}

/** `1234567.50` as `1,234,567.50`, whatever the locale. */
export const groupThousands = (decimal: string): string => decimal.replace(/\B(?=(\d{3})+\.)/g, ',');
