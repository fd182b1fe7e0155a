import { addDays, isPlainDate, type PlainDate } from '#calendar';
import { LIMITS } from '#contract';
import type { ReadingOptions } from './options.js';
import type { Convention, Interpretation } from './spellings.js';

export type DateOrder = NonNullable<ReadingOptions['dateOrder']>;

interface TimeOfDay {
  readonly minutes: number;
  readonly isMidnight: boolean;
  /** Minutes ahead of UTC, if the text names a zone. */
  readonly offset?: number;
}

const LONGEST_DATE = 100;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? | \(?(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\)?$/;

/** Spreadsheets count days from here, for every date since March 1900. */
const SERIAL_EPOCH = '1899-12-30';
const SERIAL = /^(\d{5})(?:[.,]\d+)?$/;

const ZONE_HOURS = new Map(
  Object.entries({
    est: -5,
    edt: -4,
    cst: -6,
    cdt: -5,
    mst: -7,
    mdt: -6,
    pst: -8,
    pdt: -7,
    akst: -9,
    akdt: -8,
    hst: -10,
  }),
);
const CLOCK = String.raw`(\d\d?)(?::(\d\d)(?::(\d\d(?:[.,:]\d+)?))?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\.?)?`;
const ZONE = String.raw`(z|utc|gmt|${[...ZONE_HOURS.keys()].join('|')})? ?(?:([+-])(\d\d?):?(\d\d)?)?`;
/** A time ends the text, except that the Unix `date` command puts the year after it. */
const TIME = new RegExp(
  String.raw`(?: at | ?t ?| |(?<=\d{4}|\d[a-z]{3}\d\d):)${CLOCK} ?${ZONE}(?: \([a-z ]+\)|\[[\w/]+\])?( \d{4})?$`,
);

/** Separates the time of day from the day. An impossible time stays in the day, so that no date is found in it. */
function splitTime(text: string): { day: string; time?: TimeOfDay } {
  const spelt = text
    .replace(/^(\d{8})[t ]?(\d\d)(\d\d)(\d\d)/, '$1 $2:$3:$4')
    .replace(/ (\d\d?)\.(\d\d)\.(\d\d(?:\.\d+)? ?[ap]m)/, ' $1:$2:$3');
  const found = TIME.exec(spelt);
  if (!found) return { day: text };
  const [, hour, minute = '0', second = '0', half, zone, sign, zoneHour = '0', zoneMinute = '0', year = ''] = found;
  const hours = half === undefined ? Number(hour) : (Number(hour) % 12) + (half === 'p' ? 12 : 0);
  const isPossible = Number(hour) <= (half === undefined ? 23 : 12) && Number(minute) < 60 && parseInt(second) <= 60;
  if (!isPossible || Number(zoneHour) > 14 || Number(zoneMinute) > 59) return { day: text };
  const minutes = hours * 60 + Number(minute);
  const ahead = (Number(zoneHour) * 60 + Number(zoneMinute)) * (sign === '-' ? -1 : 1);
  const offset = sign === undefined ? zone && (ZONE_HOURS.get(zone) ?? 0) * 60 : ahead;
  return {
    day: spelt.slice(0, found.index) + year,
    time: { minutes, isMidnight: minutes === 0 && !/[1-9]/.test(second), offset: offset === '' ? undefined : offset },
  };
}

function dateOf(year: string, month: string, day: string): string | undefined {
  const number = /^\d\d?$/.test(month)
    ? Number(month)
    : MONTHS.findIndex((name) => month.length > 2 && name.startsWith(month)) + 1;
  if (number < 1 || number > 12 || !/^\d\d?$/.test(day) || !/^(?:\d\d){1,2}$/.test(year)) return undefined;
  // No event is dated before 1980, which settles the century.
  const century = year.length === 4 ? '' : year >= LIMITS.firstDate.slice(2, 4) ? '19' : '20';
  return `${century}${year}-${String(number).padStart(2, '0')}-${day.padStart(2, '0')}`;
}

const partsOf = (day: string): string[] =>
  day
    .replace(WEEKDAY, '')
    .replace(/(?<=\d)(?:st|nd|rd|th)\b(?: of\b)?/, '')
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    .replace(/^(\d+)([a-z]{3,})(\d+)$/, '$1-$2-$3')
    .split(/[ ,./'’-]+/)
    .filter(Boolean);

/** The date that the text means in each order of its parts. An order that does not fit gives none. */
function datesIn(day: string): Partial<Record<DateOrder, string>> {
  const parts = partsOf(day);
  if (parts.length !== 3) return {};
  const [first = '', second = '', third = ''] = parts;
  const isYearFirst = /^\d{4}$/.test(first);
  const [mdy, dmy, ymd] = [dateOf(third, first, second), dateOf(third, second, first), dateOf(first, second, third)];
  if (isYearFirst) return { mdy: ymd, dmy: ymd };
  if (!/^\d+$/.test(first + second)) return { mdy: mdy ?? dmy, dmy: mdy ?? dmy };
  return { mdy, dmy, ymd: ymd !== undefined && first.length === 2 && isPlainDate(ymd) ? ymd : undefined };
}

const formats = new Map<string, Intl.DateTimeFormat>();

function dayInZone(date: PlainDate, minutesUtc: number, timeZone: string): PlainDate {
  let format = formats.get(timeZone);
  format ??= new Intl.DateTimeFormat('en-US', { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' });
  formats.set(timeZone, format);
  const parts = format.formatToParts(Date.parse(date) + minutesUtc * 60_000);
  return ['year', 'month', 'day'].map((name) => parts.find(({ type }) => type === name)?.value).join('-');
}

function readSerial(text: string, days: string): Interpretation<string> | undefined {
  const value = addDays(SERIAL_EPOCH, Number(days));
  if (value < LIMITS.firstDate || value > LIMITS.lastDate) return undefined;
  const message = `"${text}" was read as ${value}, a spreadsheet's day number in the 1900 date system`;
  return { value, assumed: { kind: 'serial', message } };
}

function withTime(text: string, date: PlainDate, time: TimeOfDay, timeZone?: string): Interpretation<string> {
  if (time.offset === undefined) {
    const message = `"${text}" was read as ${date}, without its time of day`;
    return { value: date, ...(!time.isMidnight && { assumed: { kind: 'time', message } }) };
  }
  const local = timeZone === undefined ? undefined : dayInZone(date, time.minutes - time.offset, timeZone);
  // Midnight is how programs write a bare day, so it means the day as written in every zone.
  if (time.isMidnight) {
    const message =
      `"${text}" was read as ${date}, since midnight stands for a whole day; ` +
      `in ${String(timeZone)} it is ${String(local)}`;
    return { value: date, ...(local !== undefined && local !== date && { assumed: { kind: 'midnight', message } }) };
  }
  if (local === undefined)
    return {
      error: `"${text}" is an instant, and the time zone decides its day; set TERMLEDGER_TIMEZONE, or give the day alone`,
    };
  const message = `"${text}" was read as ${local}, its day in ${String(timeZone)} (TERMLEDGER_TIMEZONE)`;
  return { value: local, assumed: { kind: 'zone', message } };
}

/** Reads a date in any usual spelling. Returns undefined if the text has the form of none. */
export function readDate(
  text: string,
  order: Convention<DateOrder>,
  timeZone?: string,
): Interpretation<string> | undefined {
  if (isPlainDate(text)) return { value: text };
  const bare = text
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/[\u2010-\u2015]/g, '-');
  if (bare.length > LONGEST_DATE) return undefined;
  const serial = SERIAL.exec(bare)?.[1];
  if (serial !== undefined) return readSerial(text, serial);
  const { day, time } = splitTime(bare);
  const meanings = datesIn(day);
  // A short year comes first only in a shortened ISO date, such as 23-01-16, unless the sender says so.
  if (!day.includes('-') && order.declared !== 'ymd') delete meanings.ymd;
  const chosen = order.choose(text, meanings);
  if (!chosen || 'error' in chosen || !isPlainDate(chosen.value)) return chosen;
  const result = time ? withTime(text, chosen.value, time, timeZone) : chosen;
  if ('error' in result || /\d{4}/.test(day)) return result;
  const message =
    `${result.assumed?.message ?? `"${text}" was read as ${result.value}`}; ` +
    'a year of two digits is taken to be from 1980 to 2079';
  return { value: result.value, assumed: { kind: `short year ${result.assumed?.kind ?? ''}`, message } };
}
