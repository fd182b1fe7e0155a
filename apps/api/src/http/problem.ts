import { STATUS_CODES } from 'node:http';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';

export const PROBLEM_MEDIA_TYPE = 'application/problem+json';

export const problemSchema = z.looseObject({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  errors: z
    .array(
      z.object({
        where: z.string().optional(),
        eventId: z.string().optional(),
        field: z.string().optional(),
        message: z.string(),
      }),
    )
    .optional(),
});

/** An answer in the form of RFC 9457. */
export class HttpProblem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly extensions: object = {},
  ) {
    super(detail);
  }
}

export function sendProblem(reply: FastifyReply, { status, message, extensions }: HttpProblem): void {
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 503) reply.header('retry-after', '5');
  reply
    .status(status)
    .type(PROBLEM_MEDIA_TYPE)
    .send({ type: 'about:blank', title: STATUS_CODES[status], status, detail: message, ...extensions });
}
