import { Catch, HttpException, Inject, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { DatabaseUnavailable, RulesOutdated } from '#billing';
import { describeProblem, LIMITS, NotFound, Refusal } from '#contract';
import { API_OPTIONS, type ApiOptions } from '../options.js';
import { MEDIA_TYPES } from './bodies.js';
import { HttpProblem, sendProblem } from './problem.js';

const REFUSAL_STATUS = {
  malformed: 422,
  forbidden: 403,
  conflict: 409,
  'too-large': 413,
  'bad-signature': 422,
} as const;

const CLEARER_DETAILS: Partial<Record<number, string>> = {
  413: `The body is larger than ${LIMITS.requestBytes} bytes. Send it in parts.`,
  415: `Content-Type must be one of ${MEDIA_TYPES.join(', ')}.`,
};

function fromRefusal({ problems, reason }: Refusal): HttpProblem {
  const more = problems.length > 1 ? ` (and ${problems.length - 1} more)` : '';
  const detail = `${problems.slice(0, 1).map(describeProblem).join('')}${more}`;
  return new HttpProblem(REFUSAL_STATUS[reason], detail, { errors: problems });
}

/** Turns an error that the caller can mend into a problem. Any other error gives undefined. */
function expectedProblem(error: unknown): HttpProblem | undefined {
  if (error instanceof HttpProblem) return error;
  if (error instanceof NotFound) return new HttpProblem(404, error.message);
  if (error instanceof Refusal) return fromRefusal(error);
  if (!(error instanceof Error)) return undefined;
  const status = error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number }).statusCode;
  if (status === undefined || status >= 500) return undefined;
  return new HttpProblem(status, CLEARER_DETAILS[status] ?? error.message);
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(@Inject(API_OPTIONS) private readonly options: ApiOptions) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const problem = expectedProblem(error) ?? this.failure(error);
    sendProblem(host.switchToHttp().getResponse<FastifyReply>(), problem);
  }

  private failure(error: unknown): HttpProblem {
    this.options.logger.error({ err: error }, 'A request failed');
    if (error instanceof RulesOutdated) return new HttpProblem(503, `Nothing was posted: ${error.message}.`);
    return error instanceof DatabaseUnavailable
      ? new HttpProblem(503, 'The database is not available. The request is safe to send again.')
      : new HttpProblem(500, "The request failed, and the service's log says why. It is safe to send again.");
  }
}
