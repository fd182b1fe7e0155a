/** What `import ... from 'termledger'` gives. Programs rely on every name here, so none is ever removed. */
export { entrySchema, eventSchema, Refusal, standingEntries, storedEntrySchema, validateEvent } from '#contract';
export type { BillingEvent, DetailsOf, Entry, EntryKind, EventInput, EventOf, EventType } from '#contract';
export type { Finding, FindingCode, PlanView, Problem, StoredEntry } from '#contract';
export type { Content, DueEntry, Engine, Fold } from '#engine';
export type { Forecast, Quote, ReadingsReport } from '#outlook';
export { createEngine } from '#plans';
export { bill, findings, forecast, quote, readings } from './jobs.js';
