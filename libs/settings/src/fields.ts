import { z } from 'zod';

export const MAX_PORT = 65_535;

export function wholeNumber(most: number, least = 0): z.ZodType<number, string> {
  const fits = (text: string): boolean => /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most;
  return z.string().refine(fits, `must be a whole number from ${least} to ${most}`).transform(Number);
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): z.ZodType<Choice> {
  return z.enum(choices, `must be one of ${choices.join(', ')}`);
}
