import { Module, type DynamicModule } from '@nestjs/common';
import { APP_FILTER, APP_PIPE } from '@nestjs/core';
import { Authenticator } from './http/authenticator.js';
import { ProblemFilter } from './http/problem.filter.js';
import { SchemaPipe } from './http/schema.pipe.js';
import { API_OPTIONS, type ApiOptions } from './options.js';
import { ClosesController } from './routes/closes.controller.js';
import { EventsController } from './routes/events.controller.js';
import { HealthController } from './routes/health.controller.js';
import { AUDIT_ROUTES } from './routes/audit/index.js';
import { HISTORY_ROUTES } from './routes/history/index.js';
import { FINANCE_ROUTES } from './routes/finance/index.js';
import { OUTLOOK_ROUTES } from './routes/outlook/index.js';
import { LISTS_ROUTES } from './routes/lists/index.js';
import { LedgerController } from './routes/ledger.controller.js';
import { MeController } from './routes/me.controller.js';
import { MetricsController } from './routes/metrics.controller.js';
import { PreviewsController } from './routes/previews.controller.js';

const PROBES = [HealthController, MetricsController];
const ROUTES = [
  EventsController,
  PreviewsController,
  ClosesController,
  LedgerController,
  MeController,
  ...AUDIT_ROUTES,
  ...HISTORY_ROUTES,
  ...FINANCE_ROUTES,
  ...LISTS_ROUTES,
  ...OUTLOOK_ROUTES,
];

@Module({})
export class ApiModule {
  static forRoot(options: ApiOptions, imports: DynamicModule[]): DynamicModule {
    return {
      module: ApiModule,
      imports,
      controllers: options.probesOnly ? PROBES : [...ROUTES, ...PROBES],
      providers: [
        { provide: API_OPTIONS, useValue: options },
        { provide: APP_FILTER, useClass: ProblemFilter },
        { provide: APP_PIPE, useClass: SchemaPipe },
        Authenticator,
      ],
    };
  }
}
