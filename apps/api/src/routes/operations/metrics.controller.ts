import { Controller, Get, Inject, Res, type OnModuleInit } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation, ApiProduces } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Gauge, Registry } from 'prom-client';
import {
  CheckDatabase,
  CountFindings,
  INCIDENT_KINDS,
  ListIncidents,
  Metrics,
  ReadBacklog,
  type Incident,
} from '#billing';
import { FINDING_CODES } from '#contract';
import { Allow, ANY_ROLE } from '../../http/access.js';
import { answerOrNothing } from '../../http/patience.js';
import { API_OPTIONS, type ApiOptions } from '../../options.js';

const GAUGES = {
  waitingAccounts: { name: 'termledger_accounts_waiting', help: 'Accounts that wait to be settled.' },
  failedAccounts: { name: 'termledger_accounts_failed', help: 'Waiting accounts whose last attempt failed.' },
  restatements: { name: 'termledger_restatements_waiting', help: 'Accounts whose closed days new rules would change.' },
  openHolds: { name: 'termledger_holds_open', help: 'Held events that wait to be released or discarded.' },
  unpublishedEntries: { name: 'termledger_outbox_lag_entries', help: 'Entries not yet on the ledger topic.' },
  uncheckedAccounts: {
    name: 'termledger_findings_unchecked_accounts',
    help: 'Accounts with new events to check for findings.',
  },
  unpublishedFindings: { name: 'termledger_findings_unpublished', help: 'Findings not yet on the findings topic.' },
  consumerLag: { name: 'termledger_consumer_lag_messages', help: 'Messages that the group has yet to commit.' },
};
const DEPENDENCY_UP = { name: 'termledger_dependency_up', help: 'Whether it works.', labelNames: ['dependency'] };
const PUBLISHER_FAILURE = {
  name: 'termledger_publisher_failure',
  help: 'Present while the publisher cannot publish.',
  labelNames: ['cause'],
};
const INCIDENTS_OPEN = { name: 'termledger_incidents_open', help: 'Incidents not yet cleared.', labelNames: ['kind'] };
const FINDINGS_OPEN = {
  name: 'termledger_findings_open',
  help: 'Findings not yet mended or cleared.',
  labelNames: ['code'],
};
const LOST_OFFSETS = {
  name: 'termledger_lost_offsets',
  help: 'Offsets that were deleted before they were stored, until the incident is cleared.',
  labelNames: ['topic', 'partition', 'first', 'last'],
};

function addIncidents(registry: Registry, incidents: readonly Incident[]): void {
  const open = new Gauge({ ...INCIDENTS_OPEN, registers: [registry] });
  for (const kind of INCIDENT_KINDS) open.set({ kind }, incidents.filter((one) => one.kind === kind).length);
  const lost = new Gauge({ ...LOST_OFFSETS, registers: [registry] });
  for (const { topic, partition, firstOffset: first, lastOffset: last } of incidents) {
    if (partition !== null && first !== null && last !== null)
      lost.set({ topic, partition, first, last }, last - first + 1);
  }
}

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

  /** The gauges are made anew for each scrape, so that a figure that cannot be read is absent and never stale. */
  private async readGauges(): Promise<Registry> {
    const { kafka, dependencies } = this.options;
    const [canWrite, backlog, incidents, findings, consumerLag] = await Promise.all([
      answerOrNothing(this.queries.execute(new CheckDatabase()).then(() => true)),
      answerOrNothing(this.queries.execute(new ReadBacklog())),
      answerOrNothing(this.queries.execute(new ListIncidents())),
      answerOrNothing(this.queries.execute(new CountFindings(kafka !== undefined))),
      kafka && answerOrNothing(kafka.consumerLag()),
    ]);
    const registry = new Registry();
    const values: Partial<Record<string, number>> = {
      ...backlog,
      uncheckedAccounts: findings?.queuedAccounts,
      unpublishedFindings: findings?.unpublished ?? undefined,
      consumerLag,
    };
    for (const [key, gauge] of Object.entries(GAUGES)) {
      if (values[key] !== undefined) new Gauge({ ...gauge, registers: [registry] }).set(values[key]);
    }
    const up = new Gauge({ ...DEPENDENCY_UP, registers: [registry] });
    up.set({ dependency: 'database' }, Number(canWrite === true && backlog !== undefined));
    if (incidents) addIncidents(registry, incidents);
    if (findings) {
      const open = new Gauge({ ...FINDINGS_OPEN, registers: [registry] });
      for (const code of FINDING_CODES) open.set({ code }, findings.byCode[code] ?? 0);
    }
    if (!kafka) return registry;
    up.set({ dependency: 'kafka' }, Number(dependencies.kafka?.().ok === true && consumerLag !== undefined));
    const publisher = kafka.publisher();
    up.set({ dependency: 'publisher' }, Number(publisher === 'publishing'));
    const failure = new Gauge({ ...PUBLISHER_FAILURE, registers: [registry] });
    if (publisher !== 'publishing' && publisher !== 'starting') failure.set({ cause: publisher }, 1);
    return registry;
  }
}
