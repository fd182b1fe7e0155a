import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, Inject } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { CheckDatabase } from '#billing';
import { Allow } from '../../http/access.js';
import { ApiProblems } from '../../http/openapi.js';
import { HttpProblem } from '../../http/problem.js';
import { API_OPTIONS, type ApiOptions } from '../../options.js';

const aliveSchema = z.object({ status: z.literal('alive') });
const readySchema = z.object({ status: z.literal('ready'), dependencies: z.record(z.string(), z.string()) });

const PATIENCE_MS = 5_000;

function isDatabaseUp(queries: QueryBus): Promise<boolean> {
  const answered = queries.execute(new CheckDatabase()).then(
    () => true,
    () => false,
  );
  return Promise.race([answered, sleep(PATIENCE_MS, false, { ref: false })]);
}

@Controller()
export class HealthController {
  constructor(
    @Inject(API_OPTIONS) private readonly options: ApiOptions,
    private readonly queries: QueryBus,
  ) {}

  @Get('healthz')
  @Allow('public')
  @ApiOperation({ summary: 'Whether the process runs' })
  @ApiOkResponse({ description: 'It does.', standardSchema: aliveSchema })
  checkAlive(): z.infer<typeof aliveSchema> {
    return { status: 'alive' };
  }

  @Get('readyz')
  @Allow('public')
  @ApiOperation({ summary: 'Whether it can write to the database and use Kafka' })
  @ApiOkResponse({ description: 'They all do.', standardSchema: readySchema })
  @ApiProblems({ 503: 'One is down, and `dependencies` says which. `causes` says why, where that is known.' })
  async checkReady(): Promise<z.infer<typeof readySchema>> {
    const isUp = await isDatabaseUp(this.queries);
    const checks: { name: string; ok: boolean; state: string; cause?: string }[] = [
      { name: 'database', ok: isUp, state: isUp ? 'up' : 'down' },
      ...Object.entries(this.options.dependencies).map(([name, check]) => ({ name, ...check() })),
    ];
    const dependencies = Object.fromEntries(checks.map(({ name, state }) => [name, state]));
    const down = checks.filter(({ ok }) => !ok).map(({ name }) => name);
    if (down.length === 0) return { status: 'ready', dependencies };
    const causes = checks.flatMap(({ name, cause }) => (cause === undefined ? [] : [[name, cause] as const]));
    const known = causes.length > 0 ? { causes: Object.fromEntries(causes) } : {};
    throw new HttpProblem(503, `Not ready: ${down.join(', ')}.`, { dependencies, ...known });
  }
}
