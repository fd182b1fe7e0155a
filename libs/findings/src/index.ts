/** Findings are doubts about valid events. Each code has one check, which reads no clock and does no I/O. */
export * from './bill-with-findings.js';
export type * from './facts.js';
export { clearedIn, shownTo } from './finding.js';
export * from './findings.js';
export { letterDays, letterFindingId } from './letter-due.js';
export { lookAlikeAccounts, lookOf } from './look-alike-id.js';
