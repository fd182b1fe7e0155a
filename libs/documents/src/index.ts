/** What an invoice, a letter and a journal say. `libs/files` sets them on a page. */
export * from './wording.js';
export * from './correction-causes.js';
export * from './invoice.js';
export * from './invoice-lines.js';
export * from './chart-of-accounts.js';
export * from './journal.js';
export * from './letter.js';
