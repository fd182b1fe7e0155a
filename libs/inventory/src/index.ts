/** Turns the rows of a circuit inventory into the events that an account's history lacks. It does no I/O. */
export { alignHistory, type Alignment } from './align-history.js';
export * from './report.js';
export * from './rows.js';
