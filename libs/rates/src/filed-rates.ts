import type { PlainDate } from '#calendar';
import type { ElementKeys, RatedItem, RatePlan, RateRow, Service } from '#contract';
import accessService from './filed/access-service.json' with { type: 'json' };
import ds1TermPayment from './filed/ds1-term-payment.json' with { type: 'json' };
import ds1TermVolume from './filed/ds1-term-volume.json' with { type: 'json' };
import ds3TermVolume from './filed/ds3-term-volume.json' with { type: 'json' };
import { ELEMENT_KEY_NAMES, rateKeyText, type RateKey } from './rate-key.js';

/** Raise this when a table in `filed/` changes. Every settlement records it. */
export const FILED_RATES_VERSION = 1;

export type FiledRow = RateRow & RateKey & { clause: string; effectiveOn: PlainDate };

interface FiledTable {
  /** The filed pages carry no date, so they hold from the first date that an event may have. */
  effectiveOn: PlainDate;
  everyRow: object;
  columns: string[];
  rows: (string | number | boolean | null)[][];
}

function rowsOf({ effectiveOn, everyRow, columns, rows }: FiledTable): FiledRow[] {
  return rows.map((cells) => {
    const row: Record<string, unknown> = { effectiveOn, ...everyRow };
    columns.forEach((column, at) => {
      if (cells[at] !== null) row[column] = cells[at];
    });
    return row as FiledRow;
  });
}

const TABLES = Object.entries({
  'DS1 Term Volume': rowsOf(ds1TermVolume),
  'DS3 Term Volume': rowsOf(ds3TermVolume),
  'DS1 Term Payment': rowsOf(ds1TermPayment),
  'Access Service': rowsOf(accessService),
});

export const FILED_ROWS: readonly FiledRow[] = TABLES.flatMap(([, rows]) => rows);

const rowsByKey = new Map(FILED_ROWS.map((row) => [rateKeyText(row), row]));

export const filedRow = (key: RateKey): FiledRow | undefined => rowsByKey.get(rateKeyText(key));

/** The name of the filed table that has a row for a key. */
export function filedTableOf(key: RateKey): string | undefined {
  const row = filedRow(key);
  return row && TABLES.find(([, rows]) => rows.includes(row))?.[0];
}

/** The lowest quantity of each of a plan's volume levels, ascending. */
export function filedLevels(plan: RatePlan): number[] {
  const levels = FILED_ROWS.flatMap((row) => (row.plan === plan && row.level !== undefined ? [row.level] : []));
  return [...new Set(levels)].sort((a, b) => a - b);
}

const itemOf = (service: Service, element: RatedItem): string => `${service}|${element}`;
const placeOf = ({ state, cdl }: ElementKeys): string => [state, cdl].join('|');

const sampleRows = new Map(FILED_ROWS.map((row) => [itemOf(row.service, row.element), row]));
const placesWithoutBands = new Set(
  ds1TermVolumeRows().flatMap((row) => (row.band === undefined ? [placeOf(row)] : [])),
);

function ds1TermVolumeRows(): FiledRow[] {
  return FILED_ROWS.filter((row) => row.service === 'ds1' && row.element === 'sal');
}

function isKeyOf(service: Service, element: RatedItem, name: keyof ElementKeys, keys: ElementKeys): boolean {
  if (name === 'band') return service === 'ds1' && element === 'sal' && !placesWithoutBands.has(placeOf(keys));
  const sample = sampleRows.get(itemOf(service === 'ds3-other' ? 'ds3' : service, element));
  return sample === undefined ? name === 'zone' : name in sample;
}

/**
 * Keeps only the keys that select an element's rate. A key that its filed table lacks, such as a zone on video, is
 * dropped.
 */
export function significantKeys(service: Service, element: RatedItem, keys: ElementKeys): ElementKeys {
  const kept: Record<string, unknown> = {};
  for (const name of ELEMENT_KEY_NAMES) {
    if (keys[name] !== undefined && isKeyOf(service, element, name, keys)) kept[name] = keys[name];
  }
  return kept;
}
