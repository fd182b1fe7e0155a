import { addYears, type PlainDate } from '#calendar';
import { LIMITS, Refusal } from '#contract';

export function checkLookAhead(field: string, date: PlainDate, today: PlainDate): void {
  const limit = addYears(today, LIMITS.yearsAhead);
  if (date > limit)
    throw new Refusal([
      { field, message: `must not be after ${limit}, ${LIMITS.yearsAhead} years ahead; found "${date}"` },
    ]);
}
