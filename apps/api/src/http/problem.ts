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
        choices: z.array(z.string()).optional().describe('The sheets of a workbook, if `sheet` must name one.'),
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

/** Sets the status and the headers, and returns the body. */
export function beginProblem(reply: FastifyReply, { status, message, extensions }: HttpProblem): object {
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 503) reply.header('retry-after', '5');
  reply.status(status).type(PROBLEM_MEDIA_TYPE);
  return { type: 'about:blank', title: STATUS_CODES[status], status, detail: message, ...extensions };
}

export function sendProblem(reply: FastifyReply, problem: HttpProblem): void {
  reply.send(beginProblem(reply, problem));
}
