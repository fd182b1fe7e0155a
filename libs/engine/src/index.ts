/**
 * The engine turns events into ledger entries, and does no I/O.
 *
 * In event-sourcing terms, the account is the aggregate (account.ts), and its plans and circuits are its parts. A `Fold`
 * replays one account's events through it in date order (fold.ts), and a snapshot stores it at a month's end. The
 * engine knows a kind of plan only by its `PlanRules` (rules.ts).
 */
export * from './account.js';
export { isAdjusting } from './adjustments.js';
export * from './choices.js';
export * from './circuit.js';
export { byTypeAndId, eventsInForce, isPlayed } from './day-events.js';
export * from './denial.js';
export * from './difference.js';
export * from './engine.js';
export * from './entry.js';
export * from './figures.js';
export * from './fold.js';
export * from './journal.js';
export * from './minimum-period.js';
export * from './minimum-period-charge.js';
export * from './months.js';
export * from './plan.js';
export * from './plan-view.js';
export * from './price.js';
export type { PriceList } from './price-list.js';
export * from './rules.js';
export * from './shape.js';
export type { MonthEnd } from './snapshot.js';
