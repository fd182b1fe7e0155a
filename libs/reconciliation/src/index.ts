/** Compares another system's bill with what the tariffs call for. `libs/files` reads the bill and writes the report. */
export type { Bill, BillLine } from './bill.js';
export { expectationOf, expectationOfEvents, type Expectation, type ExpectedCharge } from './expectation.js';
export { reconcile } from './reconcile.js';
export * from './report.js';
