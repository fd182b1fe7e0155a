import { Controller, Get } from '@nestjs/common';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { Clock, KEY_ROLES, type KeyHolder } from '#billing';
import { dateField } from '#contract';
import { Allow, ANY_ROLE, Caller } from '../../http/access.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const meSchema = z.object({
  name: z.string().describe('The sender that the log records.'),
  role: z.enum(KEY_ROLES),
  accounts: z.array(z.string()).readonly().nullable().describe('Null for every account.'),
  today: dateField.describe("In the service's time zone."),
});

@Controller('v1/me')
@ApiBearerAuth()
export class MeController {
  constructor(private readonly clock: Clock) {}

  @Get()
  @Allow(ANY_ROLE, 'narrowed')
  @ApiOperation({ summary: 'Say whose key this is' })
  @ApiOkResponse({ description: 'The key, and the date.', standardSchema: meSchema })
  @ApiProblems(COMMON_PROBLEMS)
  getMe(@Caller() { name, role, accounts }: KeyHolder): z.infer<typeof meSchema> {
    return { name, role, accounts, today: this.clock.today() };
  }
}
