import { Body, Controller, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { CreateKey, KEY_ROLES, ListKeys, nameIsTaken, RevokeKey, type KeyHolder } from '#billing';
import { idField, Refusal } from '#contract';
import { ADMINS, Allow, Caller } from '../../http/access.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

const noQuery = z.strictObject({});

const newKeySchema = z.strictObject({
  name: z.string().describe('The sender that the log will record. A name is never used twice.'),
  role: z.enum(KEY_ROLES),
  accounts: z.array(z.string()).nullable().default(null).describe('Null for every account.'),
});

const createdKeySchema = z.object({ name: z.string(), secret: z.string().describe('It cannot be read again.') });

const keyListSchema = z.object({
  keys: z.array(
    z.object({
      name: z.string(),
      role: z.enum(KEY_ROLES),
      accounts: z.array(z.string()).readonly().nullable().describe('Null for every account.'),
      createdAt: z.iso.datetime(),
      revokedAt: z.iso.datetime().nullable(),
    }),
  ),
});

const revokedKeySchema = z.object({ revoked: z.string().describe("The key's name.") });

/** A key that is limited to accounts is refused by every route here, so that it cannot make a wider one. */
@Controller('v1/keys')
@ApiBearerAuth()
export class KeysController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Get()
  @Allow(ADMINS, 'refused')
  @ApiOperation({ summary: 'List the keys, without their secrets' })
  @ApiOkResponse({ description: 'All stored keys by name, with the revoked ones.', standardSchema: keyListSchema })
  @ApiProblems(COMMON_PROBLEMS)
  async listKeys(): Promise<z.infer<typeof keyListSchema>> {
    return { keys: await this.queries.execute(new ListKeys()) };
  }

  @Post()
  @Allow(ADMINS, 'refused')
  @HttpCode(200)
  @ApiOperation({ summary: 'Make a key, and give its secret once' })
  @ApiOkResponse({ description: 'The key works from now on.', standardSchema: createdKeySchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 409: 'The name is taken.' })
  async createKey(
    @Body({ schema: newKeySchema }) holder: z.infer<typeof newKeySchema>,
    @Query({ schema: noQuery }) _none: object,
  ): Promise<z.infer<typeof createdKeySchema>> {
    const secret = await this.commands.execute(new CreateKey(holder));
    if (secret === undefined) throw nameIsTaken(holder.name);
    return { name: holder.name, secret };
  }

  @Post(':keyName/revoke')
  @Allow(ADMINS, 'refused')
  @HttpCode(200)
  @ApiOperation({ summary: 'Stop accepting a key, from its next request on' })
  @ApiOkResponse({ description: 'It is revoked. Repeating this is harmless.', standardSchema: revokedKeySchema })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'No key has this name.', 409: 'It is the key of this request.' })
  async revokeKey(
    @Param('keyName', { schema: idField }) name: string,
    @Caller() caller: KeyHolder,
  ): Promise<z.infer<typeof revokedKeySchema>> {
    if (name === caller.name) {
      const message = 'a key cannot revoke itself, since no admin might be left; use another admin key';
      throw new Refusal([{ where: 'path', message }], 'conflict');
    }
    await this.commands.execute(new RevokeKey(name));
    return { revoked: name };
  }
}
