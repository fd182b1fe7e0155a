/** A module for each subject of `libs/billing`, under the same name as its folder there. */
import { Module, type Type } from '@nestjs/common';
import { AccountController } from './accounts/account.controller.js';
import { AccountsController } from './accounts/accounts.controller.js';
import { RatesController } from './accounts/rates.controller.js';
import { SearchController } from './accounts/search.controller.js';
import { AuditController } from './audit/audit.controller.js';
import { ReplaysController } from './audit/replays.controller.js';
import { InvoicesController } from './documents/invoices.controller.js';
import { JournalController } from './documents/journal.controller.js';
import { LettersController } from './documents/letters.controller.js';
import { ReconciliationsController } from './documents/reconciliations.controller.js';
import { FindingsController } from './findings/findings.controller.js';
import { ForecastsController } from './forecasting/forecasts.controller.js';
import { QuotesController } from './forecasting/quotes.controller.js';
import { ReadingsController } from './forecasting/readings.controller.js';
import { UpcomingReviewsController } from './forecasting/upcoming-reviews.controller.js';
import { EventsController } from './intake/events.controller.js';
import { HoldsController } from './intake/holds.controller.js';
import { InventoryController } from './intake/inventory.controller.js';
import { PreviewsController } from './intake/previews.controller.js';
import { KeysController } from './keys/keys.controller.js';
import { MeController } from './keys/me.controller.js';
import { ExplanationsController } from './ledger/explanations.controller.js';
import { LedgerController } from './ledger/ledger.controller.js';
import { StatementController } from './ledger/statement.controller.js';
import { TotalsController } from './ledger/totals.controller.js';
import { HealthController } from './operations/health.controller.js';
import { IncidentsController } from './operations/incidents.controller.js';
import { MetricsController } from './operations/metrics.controller.js';
import { WorkListController } from './operations/work-list.controller.js';
import { ClosesController } from './settling/closes.controller.js';
import { MovementsController } from './settling/movements.controller.js';
import { RebuildsController } from './settling/rebuilds.controller.js';

@Module({ controllers: [EventsController, PreviewsController, InventoryController, HoldsController] })
class IntakeRoutes {}

@Module({ controllers: [ClosesController, RebuildsController, MovementsController] })
class SettlingRoutes {}

@Module({ controllers: [LedgerController, StatementController, TotalsController, ExplanationsController] })
class LedgerRoutes {}

@Module({ controllers: [FindingsController] })
class FindingsRoutes {}

@Module({ controllers: [InvoicesController, LettersController, JournalController, ReconciliationsController] })
class DocumentsRoutes {}

@Module({ controllers: [AccountsController, AccountController, RatesController, SearchController] })
class AccountsRoutes {}

@Module({ controllers: [ForecastsController, QuotesController, ReadingsController, UpcomingReviewsController] })
class ForecastingRoutes {}

@Module({ controllers: [AuditController, ReplaysController] })
class AuditRoutes {}

@Module({ controllers: [MeController, KeysController] })
class KeysRoutes {}

@Module({ controllers: [WorkListController, IncidentsController] })
class OperationsRoutes {}

/** The only routes of a process that is just a worker. */
@Module({ controllers: [HealthController, MetricsController] })
export class ProbeRoutes {}

export const SUBJECT_ROUTES: Type[] = [
  IntakeRoutes,
  SettlingRoutes,
  LedgerRoutes,
  FindingsRoutes,
  DocumentsRoutes,
  AccountsRoutes,
  ForecastingRoutes,
  AuditRoutes,
  KeysRoutes,
  OperationsRoutes,
];
