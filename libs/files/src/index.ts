export { countSeparators } from './read/bulk.js';
export { parseJson } from './read/json.js';
export { readEvent, readEvents, type LocatedEvent } from './read/read-events.js';
export type { EventSource } from './read/read-source.js';
export { flagOf, readingOptionsSchema, type ReadingOptions } from './read/options.js';
export { printable } from './write/printable.js';
export { ENTRY_FORMATS, inBatches, writeEntries, type EntryFormat } from './write/write-entries.js';
export { csvLine, csvLines, type CsvCell } from './write/csv-line.js';
export { textTable } from './write/text-table.js';
