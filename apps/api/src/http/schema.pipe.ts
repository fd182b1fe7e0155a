import { Injectable, type ArgumentMetadata, type PipeTransform } from '@nestjs/common';
import { z } from 'zod';
import { problemsIn, Refusal } from '#contract';
import { parseJson } from '#files';

function parseBody(body: unknown): unknown {
  const { value, error } = parseJson(Buffer.isBuffer(body) ? body : Buffer.alloc(0));
  if (error !== undefined) throw new Refusal([{ where: 'body', message: error }]);
  return value;
}

/** Checks `@Body({ schema })` and `@Query({ schema })`, and refuses in the same words as for events. */
@Injectable()
export class SchemaPipe implements PipeTransform {
  transform(raw: unknown, { type, schema }: ArgumentMetadata): unknown {
    if (!(schema instanceof z.ZodType)) return raw;
    if (type === 'body' && schema instanceof z.ZodOptional && !(Buffer.isBuffer(raw) && raw.length > 0))
      return undefined;
    const input = type === 'body' ? parseBody(raw) : raw;
    const result = schema.safeParse(input);
    if (result.success) return result.data;
    throw new Refusal(problemsIn(result.error, input).map((problem) => ({ where: type, ...problem })));
  }
}
