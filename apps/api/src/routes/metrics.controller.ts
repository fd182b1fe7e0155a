import { Controller, Get, Inject, Res, type OnModuleInit } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation, ApiProduces } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Gauge, Registry } from 'prom-client';
import { Metrics, ReadBacklog } from '#billing';
import { Allow, ANY_ROLE } from '../http/access.js';
import { answerOrNothing } from '../http/patience.js';
import { API_OPTIONS, type ApiOptions } from '../options.js';

const GAUGES = {
  waitingAccounts: { name: 'termledger_accounts_waiting', help: 'Accounts that wait to be settled.' },
  failedAccounts: { name: 'termledger_accounts_failed', help: 'Waiting accounts whose last attempt failed.' },
  unpublishedEntries: { name: 'termledger_outbox_lag_entries', help: 'Entries not yet on the ledger topic.' },
  consumerLag: { name: 'termledger_consumer_lag_messages', help: 'Messages that the group has yet to commit.' },
};
const DEPENDENCY_UP = { name: 'termledger_dependency_up', help: 'Whether it works.', labelNames: ['dependency'] };

@Controller('metrics')
@ApiBearerAuth()
export class MetricsController implements OnModuleInit {
  constructor(
    @Inject(API_OPTIONS) private readonly options: ApiOptions,
    private readonly queries: QueryBus,
    private readonly metrics: Metrics,
  ) {}

  onModuleInit(): void {
    this.metrics.watchProcess();
  }

  @Get()
  @Allow(ANY_ROLE, 'refused')
  @ApiOperation({ summary: 'Metrics for Prometheus' })
  @ApiProduces('text/plain')
  @ApiOkResponse({ description: 'The gauges of a dependency that is down are left out.', type: String })
  async readMetrics(@Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    const registry = Registry.merge([await this.readGauges(), this.metrics.registry]);
    void reply.type(registry.contentType);
    return registry.metrics();
  }

  /** Made anew for each scrape, so that a figure that cannot be read is absent and never stale. */
  private async readGauges(): Promise<Registry> {
    const { consumerLag: readLag, dependencies } = this.options;
    const [backlog, consumerLag] = await Promise.all([
      answerOrNothing(this.queries.execute(new ReadBacklog())),
      readLag && answerOrNothing(readLag()),
    ]);
    const registry = new Registry();
    const values: Partial<Record<string, number>> = { ...backlog, consumerLag };
    for (const [key, gauge] of Object.entries(GAUGES)) {
      if (values[key] !== undefined) new Gauge({ ...gauge, registers: [registry] }).set(values[key]);
    }
    const up = new Gauge({ ...DEPENDENCY_UP, registers: [registry] });
    up.set({ dependency: 'database' }, Number(backlog !== undefined));
    if (dependencies.kafka)
      up.set({ dependency: 'kafka' }, Number(dependencies.kafka().ok && consumerLag !== undefined));
    return registry;
  }
}
