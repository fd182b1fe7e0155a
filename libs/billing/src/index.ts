export { DatabaseUnavailable, INCIDENT_KINDS, KEY_ROLES, RulesOutdated } from '#store';
export type { AccountSummary, Incident, KeyHolder, KeyRole } from '#store';
export { BillingModule } from './billing.module.js';

export { HOLD_STATUSES, type HoldDecision, type HoldStatus } from '#store';
export { AlignInventory } from './intake/align-inventory.js';
export { DecideHolds, holdsDecidedSchema, holdsRequestSchema } from './intake/decide-holds.js';
export type { HoldsDecided, HoldsRequest } from './intake/decide-holds.js';
export { holdFilterSchema, holdPageSchema, ListHolds, type HoldPage } from './intake/list-holds.js';
export { IntakeOffsets } from './intake/intake-offsets.js';
export { PreviewEvents, previewSchema, type Preview } from './intake/preview-events.js';
export { ReviseTables } from './intake/revise-tables.js';
export { RecordEvents, type IntakeReport, type SentEvent } from './intake/record-events.js';

export { CloseBooks, type CloseReport } from './settling/close-books.js';
export { WriteClosingDigest } from './settling/closing-digest.js';
export { closingDatesSchema, GetClosingDates, type ClosingDates } from './settling/closing-dates.js';
export { PreviewRebuild, RebuildAccounts, rebuildSchema, type Rebuild } from './settling/rebuild-accounts.js';
export { effectSchema, type Effect } from './settling/effects.js';
export { GetMovement } from './settling/movements.js';
export { failureSchema, type DraftEntry } from './settling/shown-changes.js';
export { trialSchema, TryClose, type Trial } from './settling/trial-close.js';
export {
  ListTrialEntries,
  trialEntriesFilterSchema,
  trialEntriesSchema,
  type TrialEntries,
} from './settling/trial-entries.js';
export { SettleAndReport, SettlePending } from './settling/settle-pending.js';

export type { ArrivalList, ShownArrival } from './ledger/arrivals.js';
export { stepsOf } from './ledger/entry-steps.js';
export { ExplainEntry, explanationSchema, type Explanation } from './ledger/explain-entry.js';
export type { EncodedEntry } from '#store';
export type { LedgerTopic, PublishedEntry } from './ledger/ledger-topic.js';
export { PublishingStopped } from './ledger/outbox.js';
export { PublishEntries } from './ledger/publish-entries.js';
export {
  ledgerFilterFields,
  ledgerOrderField,
  ReadLedger,
  reversedByField,
  type LedgerPage,
} from './ledger/read-ledger.js';
export { lineFilterFields, ReadStatement, ReadStatementPage, type WholeStatement } from './ledger/read-statement.js';
export { ReadTotals, type Totals } from './ledger/read-totals.js';
export { RepublishEntries } from './ledger/republish-entries.js';
export * from './ledger/statement.js';

export { ClearFinding } from './findings/clear-finding.js';
export { FindingReader } from './findings/finding-reader.js';
export {
  CountFindings,
  findingFilterSchema,
  findingListSchema,
  ListFindings,
  type FindingList,
} from './findings/list-findings.js';
export { GetJournal } from './documents/get-journal.js';
export { ReconcileBill } from './documents/reconcile-bill.js';
export { GetLetter } from './documents/get-letter.js';
export { letterListSchema, ListLetters, type LetterList } from './documents/list-letters.js';
export { ProjectFindings } from './findings/project-findings.js';
export { PublishFindings } from './findings/publish-findings.js';

export { invoiceFilterSchema, invoicePageSchema, type InvoicePage } from './documents/read-invoices.js';
export { ListInvoices, ReadInvoice, ReadInvoices } from './documents/read-invoices.js';

export { DoubtAccount } from './accounts/doubt-account.js';
export { accountSummarySchema, GetAccount } from './accounts/get-account.js';
export { fateSchema, GetFate, type Fate } from './accounts/get-fate.js';
export { ListAccounts, type AccountPage } from './accounts/list-accounts.js';
export { circuitFilterSchema, circuitPageSchema, ListCircuits, type CircuitPage } from './accounts/list-circuits.js';
export { eventFilterSchema, eventPageSchema, ListEvents, type EventPage } from './accounts/list-events.js';
export { ListPlans, planFilterSchema, planPageSchema } from './accounts/list-plans.js';
export { ListReviews, reviewFilterSchema, reviewPageSchema, type ReviewPage } from './accounts/list-reviews.js';

export { GetCourse } from './forecasting/get-course.js';
export { GetForecast } from './forecasting/get-forecast.js';
export { GetLeavingCosts } from './forecasting/get-leaving-costs.js';
export { GetQuote } from './forecasting/get-quote.js';
export { SearchBooks, searchFilterSchema, searchResultsSchema, type SearchResults } from './accounts/search-books.js';
export { ListRates } from './accounts/list-rates.js';
export { GetReadings } from './forecasting/get-readings.js';
export {
  GetUpcomingReviews,
  upcomingReviewsFilterSchema,
  upcomingReviewsSchema,
  type UpcomingReviews,
} from './forecasting/get-upcoming-reviews.js';

export { CompareReplays } from './audit/compare-replays.js';
export { ReplayAccount } from './audit/replay-account.js';
export * from './audit/replay-schemas.js';
export { GetDigest, VerifyBooks, WriteBundle, WriteEventLog } from './audit/verify-books.js';

export { CreateKey, ListKeys, nameIsTaken, RevokeKey } from './keys/manage-keys.js';
export { FindKeyHolder } from './keys/secrets.js';

export { GetWorkList, workListFilterSchema } from './operations/get-work-list.js';
export { CheckDatabase, ReadBacklog } from './operations/health.js';
export { ClearIncident, incidentIdField, incidentSchema, ListIncidents } from './operations/incidents.js';
export { workListSchema, type WorkList } from './operations/work-list.js';

export { Clock } from './shared/clock.js';
export { Metrics } from './shared/metrics.js';
export { EntriesPosted, EventsRecorded, SettlingInThread } from './shared/notifications.js';
export type { BillingOptions } from './shared/options.js';
