import { applyDecorators, type INestApplication } from '@nestjs/common';
import { ApiResponse, DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { DOCUMENTS, eventSchema } from '#contract';
import { describeFullQueue } from '../threads/long-routes.js';
import { PROBLEM_MEDIA_TYPE, problemSchema } from './problem.js';
import { describeWarnings } from './warnings.js';

const NAMED_SCHEMAS = { Event: eventSchema, Problem: problemSchema };

export function schemaRef(name: keyof typeof NAMED_SCHEMAS): { $ref: string } {
  return { $ref: `#/components/schemas/${name}` };
}

/** Documents the problems that a route answers with, by status. */
export function ApiProblems(meanings: Record<number, string>): MethodDecorator {
  const content = { [PROBLEM_MEDIA_TYPE]: { schema: schemaRef('Problem') } };
  return applyDecorators(
    ...Object.entries(meanings).map(([status, description]) =>
      ApiResponse({ status: Number(status), description, content }),
    ),
  );
}

/** What any route behind a key can answer. */
export const COMMON_PROBLEMS = {
  401: 'The key is missing, unknown or revoked.',
  403: "The key's role or accounts do not allow this.",
  422: 'The request is malformed.',
  503: 'The database is not available.',
};

function describe(app: INestApplication, version: string): OpenAPIObject {
  const outline = new DocumentBuilder()
    .setTitle('termledger')
    .setDescription('Circuit and plan events in, explained ledger entries out.')
    .setVersion(version)
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'key' })
    .build();
  const document = SwaggerModule.createDocument(app, outline, { operationIdFactory: (_controller, method) => method });
  const schemas = ((document.components ??= {}).schemas ??= {});
  for (const [name, schema] of Object.entries(NAMED_SCHEMAS)) {
    Object.assign(schemas, { [name]: z.toJSONSchema(schema, { target: 'openapi-3.0', io: 'input' }) });
  }
  describeWarnings(document);
  describeFullQueue(document);
  return document;
}

/** OpenAPI, AsyncAPI and the JSON Schemas, each made when it is first asked for. */
export function serveDocuments(app: INestApplication, fastify: FastifyInstance, version: string): void {
  const documents = { 'openapi.json': (): object => describe(app, version), ...DOCUMENTS };
  for (const [name, make] of Object.entries<(version: string) => object>(documents)) {
    let document: object | undefined;
    fastify.get(`/${name}`, { config: { access: 'public' } }, () => (document ??= make(version)));
  }
}
