import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, idField, lineSchema, SERVICES } from '#contract';
import { minimumPeriodsOf, type Circuit } from '#engine';
import { nextField, pageById } from '../shared/arguments.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { AccountReader } from './account-reader.js';
import { planFilterSchema } from './list-plans.js';

export const circuitFilterSchema = planFilterSchema.extend({
  search: idField.or(z.literal('')).optional().describe('Part of the id, in any case.'),
  planId: idField.optional(),
});

const circuitSchema = z.object({
  circuitId: z.string(),
  service: z.enum(SERVICES),
  elements: z
    .array(lineSchema.omit({ rate: true, sources: true, from: true, to: true, days: true }))
    .describe('With the keys that bear on their rates.'),
  planId: z.string().nullable().describe('Null: month-to-month.'),
  acna: z.string().nullable(),
  addedOn: dateField,
  establishedOn: dateField,
  minimumPeriodEndsOn: z.string().nullable(),
  eventId: z.string().describe('The event that added it.'),
});

export const circuitPageSchema = z.object({
  on: dateField,
  count: z.int().describe('How many match, over all pages.'),
  circuits: z.array(circuitSchema),
  next: nextField,
});
export type CircuitPage = z.infer<typeof circuitPageSchema>;

function viewOf(circuit: Circuit): z.infer<typeof circuitSchema> {
  const { id, shape, planId, acna = null, addedOn, establishedOn, eventId } = circuit;
  return {
    circuitId: id,
    service: shape.service,
    elements: [...shape.items],
    planId,
    acna,
    addedOn,
    establishedOn,
    minimumPeriodEndsOn: minimumPeriodsOf(circuit)[0]?.endsOn ?? null,
    eventId,
  };
}

export class ListCircuits extends Query<CircuitPage> {
  constructor(
    readonly accountId: string,
    readonly filter: z.infer<typeof circuitFilterSchema>,
  ) {
    super();
  }
}

@QueryHandler(ListCircuits)
export class ListCircuitsHandler implements IQueryHandler<ListCircuits> {
  constructor(
    @Inject(AccountReader) private readonly accounts: AccountReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ accountId, filter }: ListCircuits): Promise<CircuitPage> {
    const { on = this.clock.today(), search = '', planId } = filter;
    checkLookAhead('on', on, this.clock.today());
    const fold = await this.accounts.foldThrough(accountId, on);
    const sought = search.toLowerCase();
    const matches = [...fold.circuits()].filter(
      (circuit) => (planId === undefined || circuit.planId === planId) && circuit.id.toLowerCase().includes(sought),
    );
    const { items, next } = pageById(matches, ({ id }) => id, filter);
    return { on, count: matches.length, circuits: items.map(viewOf), next };
  }
}
