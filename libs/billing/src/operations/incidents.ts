import { Inject } from '@nestjs/common';
import { Command, CommandHandler, Query, QueryHandler, type ICommandHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { NotFound } from '#contract';
import { clearIncident, Database, INCIDENT_KINDS, readOpenIncidents, type Incident } from '#store';
import { checked } from '../shared/arguments.js';

export const incidentIdField = z
  .string()
  .regex(/^[1-9]\d{0,14}$/, 'must be the number of an incident')
  .describe('The number of an open incident.');

export const incidentSchema = z.object({
  id: z.int(),
  kind: z.enum(INCIDENT_KINDS),
  topic: z.string(),
  partition: z.int().nullable(),
  firstOffset: z.int().nullable(),
  lastOffset: z.int().nullable(),
  message: z.string().describe('What happened, and what to do.'),
  raisedAt: z.iso.datetime(),
});

export class ListIncidents extends Query<Incident[]> {}

/** Takes an incident off the work list. If it had stopped publishing, publishing goes on. */
export class ClearIncident extends Command<Incident> {
  constructor(
    readonly id: string,
    readonly person: string,
  ) {
    super();
  }
}

@QueryHandler(ListIncidents)
export class ListIncidentsHandler implements IQueryHandler<ListIncidents> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute(): Promise<Incident[]> {
    return readOpenIncidents(this.database);
  }
}

@CommandHandler(ClearIncident)
export class ClearIncidentHandler implements ICommandHandler<ClearIncident> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ id, person }: ClearIncident): Promise<Incident> {
    checked(z.object({ id: incidentIdField }), { id });
    const cleared = await this.database.transaction((session) => clearIncident(session, Number(id), person));
    if (!cleared) throw new NotFound(`no incident ${id} is open; see "termledger incidents list"`);
    return cleared;
  }
}
