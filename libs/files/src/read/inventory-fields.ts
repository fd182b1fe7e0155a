/** The fields of an inventory: the headings that each usually has, and how its cells are read. */
import { isPlainDate } from '#calendar';
import { dateField, ELEMENT_NAMES, idField, LIMITS, PLAN_NAMES } from '#contract';
import type { InventoryField } from '#inventory';
import type { CellReader } from './cells.js';
import type { UsualHeadings } from './columns.js';
import { serviceIn, stateIn } from './names.js';
import { quoted } from './notes.js';
import { gist } from './shapes.js';
import type { Interpretation } from './spellings.js';
import { isDamaged, truthOf } from './tidy.js';

type Read = (text: string, cells: CellReader) => Interpretation;

const isNot = (text: string, what: string): { error: string } => ({ error: `${quoted(text)} is not ${what}` });

const id: Read = (text) => {
  if (isDamaged(text))
    return {
      error: `"${text}" is what a spreadsheet leaves of a damaged id; format the column as text and enter it again`,
    };
  const issue = idField.safeParse(text).error?.issues[0];
  return issue ? { error: issue.message } : { value: text };
};

const date: Read = (text, cells) => {
  const result = cells.date(text) ?? isNot(text, 'a date');
  if ('error' in result || dateField.safeParse(result.value).success) return result;
  return isNot(text, isPlainDate(result.value) ? 'in the years 1980 to 2100' : 'a real date');
};

/** Billing systems write a day of the year 9999 for a circuit that has no end. */
const endDate: Read = (text, cells) => {
  if (!/\b9999\b|^99991231$/.test(text)) return date(text, cells);
  return { value: undefined, assumed: { kind: 'endless', message: `${quoted(text)} was read as no date` } };
};

const numberOf =
  (what: string, fits: (value: number) => boolean, unit = /^$/): Read =>
  (text, cells) => {
    const figure = text.replace(unit, '');
    const isScientific = /^\d(?:\.\d+)?e[+-]\d\d?$/i.test(figure);
    const result = isScientific ? { value: figure } : (cells.number(figure) ?? isNot(text, what));
    if ('error' in result) return result;
    return fits(Number(result.value)) ? { ...result, value: Number(result.value) } : isNot(text, what);
  };

const whole = (least: number, most: number, unit?: RegExp): Read =>
  numberOf(`a whole number from ${least} to ${most}`, (n) => Number.isInteger(n) && n >= least && n <= most, unit);

const oneOf =
  (words: readonly string[], others: Readonly<Record<string, string>> = {}): Read =>
  (text) => {
    const names = [...words.map((word) => [word, word]), ...Object.entries(others)];
    const value = names.find(([name = '']) => gist(name) === gist(text))?.[1];
    return value === undefined ? isNot(text, `one of ${words.join(', ')}`) : { value };
  };

const named =
  (what: string, find: (text: string) => string | undefined): Read =>
  (text) => {
    const value = find(text);
    return value === undefined ? isNot(text, what) : { value };
  };

const truth: Read = (text) =>
  typeof truthOf(text) === 'boolean' ? { value: truthOf(text) } : isNot(text, 'yes or no');

const isNoPlan = (text: string): boolean => /^(?:none|mtm|m2m|monthtomonth)$/.test(gist(text));

const planName = oneOf(PLAN_NAMES, { ettvp: 'ds1-ettvp', tpp: 'ds1-tpp', portability: 'ds1-portability' });

const ELEMENT_ALIASES = {
  'special access line': 'sal',
  'chan term': 'channel-termination',
  'chan mileage': 'channel-mileage',
  mux: 'multiplexer',
  dtt: 'direct-trunked-transport',
};

/** A field's usual headings are written as one text, with the likeliest first. */
const FIELDS: Record<InventoryField, [read: Read, headings: string]> = {
  circuitId: [
    id,
    'ECCKT, EC Circuit ID, Circuit, Circuit Number, Circuit Identifier, ' +
      'Circuit Name, Ckt ID, Ckt, CID, Carrier Circuit ID, Service ID',
  ],
  ban: [
    id,
    'Billing Account Number, Billing Account, BAN Number, Account Number, Acct Number, Account ID, Account, Acct',
  ],
  status: [id, 'Circuit Status, Service Status'],
  installedOn: [
    date,
    'Install Date, In Service Date, Installation Date, Date Installed, Installed, Install Dt, Inst Date, ' +
      'In Svc Date, In Service, In Service On, Service Start Date, Start Date, Service Date, Established On, ' +
      'Establish Date, Established, Activation Date, Turn Up Date, Completion Date, Effective Date, Install',
  ],
  disconnectedOn: [
    endDate,
    'Disconnect Date, Disconnection Date, Date Disconnected, Disconnected, ' +
      'Disconnect Dt, Disc Date, Disco Date, Disc Dt, Out of Service Date, ' +
      'Service End Date, Disconnect, Termination Date, End Date, Stop Date, Cease Date',
  ],
  noticeOn: [date, 'Notice Date, Disconnect Notice Date'],
  changedOn: [date, 'Change Date, Date Changed, As Of, As Of Date'],
  service: [
    named('a service, such as DS1 or T3', serviceIn),
    'Service Type, Circuit Type, Svc Type, Svc, Product, Speed, Bandwidth, Type',
  ],
  element: [oneOf(ELEMENT_NAMES, ELEMENT_ALIASES), 'Rate Element, Element Type, Billing Element'],
  quantity: [whole(1, LIMITS.quantity), 'Qty, Units'],
  miles: [
    numberOf(`a distance of up to ${LIMITS.miles} miles`, (n) => n <= LIMITS.miles, /\s*mi(?:les?|\.)?$/i),
    'Mileage, Billed Miles, Airline Miles, Channel Miles',
  ],
  state: [named('a state', stateIn), 'St, State Code, Service State'],
  cdl: [
    oneOf(['secondary', 'ic'], { ixc: 'ic', pop: 'ic', 'end user': 'secondary' }),
    'CDL Type, Location Type, Kind of Location',
  ],
  band: [oneOf(['A', 'B', 'C', 'N-MSA'], { 'Non-MSA': 'N-MSA' }), 'Price Band, Rate Band'],
  zone: [whole(1, 3, /^zone\s*/i), 'Rate Zone, Pricing Zone, Density Zone'],
  electronics: [truth, 'With Electronics'],
  acna: [id, 'ACNA Code'],
  ds1Equivalents: [whole(0, LIMITS.quantity), 'DS1 Equiv'],
  sharedWith: [id, 'Shared Facility'],
  billing: [oneOf(['monthly', 'daily']), 'Billing Basis'],
  minimumPeriodMonths: [whole(0, LIMITS.months), 'Minimum Period'],
  planId: [
    (text, cells): Interpretation => (isNoPlan(text) ? { value: null } : id(text, cells)),
    'Plan Number, Contract ID, Contract Number, Plan, Contract',
  ],
  plan: [
    (text, cells): Interpretation => (isNoPlan(text) ? { value: undefined } : planName(text, cells)),
    'Plan Type, Plan Kind',
  ],
  termYears: [whole(0, 100, /[\s-]*y(?:ea)?rs?\.?$/i), 'Term in Years, Years'],
  commitment: [whole(0, LIMITS.commitment), 'Commitment Level, Committed Quantity'],
  termStart: [date, 'Term Start Date, Plan Start, Plan Start Date, Contract Start, Contract Start Date'],
};

export const INVENTORY_FIELDS = Object.keys(FIELDS) as InventoryField[];

export const INVENTORY_HEADINGS = Object.fromEntries(
  INVENTORY_FIELDS.map((field) => [field, FIELDS[field][1].split(', ')]),
) as unknown as UsualHeadings<InventoryField>;

/** What people write in a cell that has no value. */
const NOTHING = /^(?:|[-\u2013\u2014]+|n\/?a|null)$/i;

/** Reads one cell. The value of an empty one is undefined. */
export const readInventoryCell = (field: InventoryField, text: string, cells: CellReader): Interpretation =>
  NOTHING.test(text) ? { value: undefined } : FIELDS[field][0](text, cells);
