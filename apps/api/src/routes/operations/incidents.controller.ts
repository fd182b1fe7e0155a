import { Controller, HttpCode, Param, Post } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { ClearIncident, incidentIdField, incidentSchema, type Incident, type KeyHolder } from '#billing';
import { ADMINS, Allow, Caller } from '../../http/access.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

@Controller('v1/incidents')
@ApiBearerAuth()
export class IncidentsController {
  constructor(private readonly commands: CommandBus) {}

  @Post(':incidentId/clear')
  @Allow(ADMINS, 'refused')
  @HttpCode(200)
  @ApiOperation({ summary: 'Take an incident off the work list' })
  @ApiOkResponse({
    description: 'It is cleared, and publishing no longer waits for it.',
    standardSchema: incidentSchema,
  })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'No open incident has this number.' })
  clearIncident(
    @Param('incidentId', { schema: incidentIdField }) id: string,
    @Caller() caller: KeyHolder,
  ): Promise<Incident> {
    return this.commands.execute(new ClearIncident(id, caller.name));
  }
}
