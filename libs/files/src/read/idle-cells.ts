/** This file sets aside the cells of a table that say nothing about their event, and notes each. */
import type { Problem } from '#contract';
import { columnsOf } from './event-columns.js';
import type { Row, Table } from './csv-table.js';
import { listed, quoted, type Notes } from './notes.js';
import { gist } from './shapes.js';

const DATABASE_NULL = /^(?:null|\\N|\(null\)|<null>|\[null\])$/i;
const NOT_APPLICABLE = /^(?:n\/a|n\.a\.?|<na>|\(?none\)?|\(blank\)|nan|nat|nil|undefined|--?|[\u2013\u2014])$/i;
/** A word such as `None` could be a true ACNA or note, but hardly one of these. */
const REFERENCES = ['planId', 'sharedWith', 'supersedes', 'meta'];

/** What a spreadsheet or a data frame may have made of an id. It cannot be told from a true one. */
const DOUBTFUL_ID = /^(?:\d+\.0|'\d+|\d{15}0+|\d\d?-(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec))$/;
const IDS = ['id', 'accountId', 'circuitId', 'planId'];

const PLAN_FACTS = ['plan', 'termYears', 'commitment'];
const DESCRIBES_CIRCUIT = ['circuitadded', 'circuitchanged', 'circuitmoved'];

export const isBlankWord = (text = ''): boolean => DATABASE_NULL.test(text) || NOT_APPLICABLE.test(text);

/** Takes words such as `NULL` for empty cells, wherever the event can do without the field. */
export class BlankWords {
  private readonly enrolled: Set<string | undefined>;

  constructor(
    private readonly table: Table,
    private readonly notes: Notes,
  ) {
    const plans = table.rows.filter(
      ({ cells }) => cells.plan !== undefined && gist(cells.type ?? '') === 'planenrolled',
    );
    this.enrolled = new Set(plans.map(({ cells }) => cells.planId));
  }

  /** `first` is the event's first row, if this is a later one. */
  removeFrom(row: Row, type: string, first?: Row): Row {
    const cells = Object.entries(row.cells).filter(([field, text]) => {
      const note = (message: string): void =>
        this.notes.add({ where: `row ${row.number}`, field: this.table.headings.get(field), message });
      if (IDS.includes(field) && DOUBTFUL_ID.test(text))
        note('was taken as it stands, but a spreadsheet may have changed it');
      // A clause is only a label, and it is part of what a rate table's id is made from.
      if (!isBlankWord(text) || field.startsWith('meta.') || (field === 'clause' && columnsOf(type)?.has(field)))
        return true;
      const isBlank = this.meansEmpty(field, text, type, first);
      if (isBlank) note(`${quoted(text)} was taken for an empty cell`);
      else if (DATABASE_NULL.test(text)) note(`${quoted(text)} was taken as it stands, and not for an empty cell`);
      return !isBlank;
    });
    return { ...row, cells: Object.fromEntries(cells) };
  }

  private meansEmpty(field: string, text: string, type: string, first?: Row): boolean {
    const shape = columnsOf(type)?.get(field);
    if (!shape) return true;
    if (first && first.cells[field] !== text) return true;
    if (field === 'planId' && this.enrolled.has(text)) return false;
    if (field === 'planId' && type === 'circuitmoved') return true;
    // A dash for money may mean zero, whereas an empty rate leaves the earlier one in force.
    if (shape.format === 'decimal' && !/[a-z]/i.test(text)) return false;
    const isText =
      !shape.enum && !shape.format && !shape.pattern && !['integer', 'boolean'].includes(String(shape.type));
    if (!isText) return true;
    return !shape.isRequired && (DATABASE_NULL.test(text) || REFERENCES.includes(field));
  }
}

/** An export often fills every column on every row, so that a disconnect repeats its circuit's service and elements. */
export class Restatements {
  /** The values that the file gives each field of each circuit and plan. */
  private readonly facts = new Map<string, Set<string>>();

  constructor(
    private readonly headings: Table['headings'],
    private readonly notes: Notes,
  ) {}

  learn(rows: readonly Row[], type: string): void {
    const { accountId, circuitId, planId } = rows[0]?.cells ?? {};
    const columns = columnsOf(type);
    for (const { cells } of rows) {
      for (const [field, text] of Object.entries({ ...(cells.element !== undefined && { quantity: '1' }), ...cells })) {
        const isOfPlan = PLAN_FACTS.includes(field);
        if (!columns?.has(field) || !(isOfPlan || DESCRIBES_CIRCUIT.includes(type))) continue;
        const key = JSON.stringify([accountId, isOfPlan ? planId : circuitId, field]);
        this.facts.set(key, (this.facts.get(key) ?? new Set<string>()).add(gist(text)));
      }
    }
  }

  /** A cell that contradicts the file is a problem, since it may ask for a change that this type does not make. */
  removeFrom(row: Row, type: string, first: Row, problems: Problem[]): Row {
    const columns = columnsOf(type);
    if (!columns) return row;
    const { accountId, circuitId, planId, type: typeName = '' } = first.cells;
    const where = `row ${row.number}`;
    const ignored: string[] = [];
    const cells = Object.entries(row.cells).filter(([field, text]) => {
      if (columns.has(field)) return true;
      const isOfPlan = PLAN_FACTS.includes(field);
      if (!isOfPlan && (circuitId === undefined || !columnsOf('circuitadded')?.has(field))) return true;
      const heading = this.headings.get(field) ?? field;
      const known = this.facts.get(JSON.stringify([accountId, isOfPlan ? planId : circuitId, field]));
      if (isOfPlan && !known?.has(gist(text))) return true;
      if (known && !known.has(gist(text))) {
        const message =
          `${quoted(text)} is not what this file says of the circuit, ` +
          `and ${typeName} cannot change it; correct or empty the cell`;
        problems.push({ where, field: heading, message });
      } else ignored.push(heading);
      return false;
    });
    if (ignored.length === 0 && cells.length === Object.keys(row.cells).length) return row;
    const scope = type.startsWith('circuit') ? ', which applies to the whole circuit' : '';
    if (ignored.length > 0) this.notes.add({ where, message: `ignored ${listed(ignored)} on ${typeName}${scope}` });
    return { ...row, cells: Object.fromEntries(cells) };
  }
}

/** Whether a row fills a column that its type has no field for. */
export const hasForeignCell = ({ cells }: Row, type: string): boolean =>
  Object.keys(cells).some((field) => !field.startsWith('meta.') && columnsOf(type)?.has(field) === false);
