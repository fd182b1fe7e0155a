import { z } from 'zod';
import { eventSchema } from '#contract';

/** The part of JSON Schema that tells how a field's value may be spelt. */
export interface Shape {
  readonly type?: string | string[];
  readonly format?: string;
  readonly pattern?: string;
  readonly const?: string;
  readonly enum?: string[];
  readonly items?: Shape;
  readonly properties?: Record<string, Shape>;
  readonly required?: string[];
  readonly oneOf?: Shape[];
}

/** Reduces a word for comparison, by ignoring case, spaces, points, dashes and underscores. */
export const gist = (word: string): string => word.toLowerCase().replace(/[\s_.\-\u2010-\u2015]/g, '');

let shapes: Map<string, Shape> | undefined;

/**
 * The shape of each event, keyed by the `gist` of its type. The shapes come from the contract's schema, so a new field
 * needs no change here.
 */
export function eventShapes(): Map<string, Shape> {
  shapes ??= new Map(
    (z.toJSONSchema(eventSchema, { io: 'input' }) as Shape).oneOf?.map((shape) => [
      gist(shape.properties?.type?.const ?? ''),
      shape,
    ]),
  );
  return shapes;
}
