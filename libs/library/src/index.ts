/** What `import ... from 'termledger'` gives. Programs rely on every name here, so none is ever removed. */
export { entrySchema, eventSchema, Refusal, standingEntries, storedEntrySchema, validateEvent } from '#contract';
export type { BillingEvent, DetailsOf, Entry, EntryKind, EventInput, EventOf, EventType } from '#contract';
export type { PlanView, Problem, StoredEntry } from '#contract';
export type { Content, DueEntry, Engine, Fold } from '#engine';
export type { Forecast, Quote } from '#outlook';
export { createEngine } from '#plans';
export { bill, forecast, quote } from './jobs.js';
