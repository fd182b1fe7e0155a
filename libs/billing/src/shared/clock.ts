import { addYears, type PlainDate } from '#calendar';
import { LIMITS, Refusal } from '#contract';

export class Clock {
  private readonly format: Intl.DateTimeFormat;

  constructor(timeZone: string) {
    this.format = new Intl.DateTimeFormat('en-US', { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' });
  }

  today(): PlainDate {
    const parts = this.format.formatToParts();
    return ['year', 'month', 'day'].map((name) => parts.find(({ type }) => type === name)?.value).join('-');
  }
}

export function checkLookAhead(field: string, date: PlainDate, today: PlainDate): void {
  const limit = addYears(today, LIMITS.yearsAhead);
  if (date > limit)
    throw new Refusal([
      { field, message: `must not be after ${limit}, ${LIMITS.yearsAhead} years ahead; found "${date}"` },
    ]);
}
