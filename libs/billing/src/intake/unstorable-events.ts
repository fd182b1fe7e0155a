import type { BillingEvent } from '#contract';
import { Repertoire, type Session } from '#store';

export interface Unstorable {
  readonly field: string;
  readonly message: string;
}

/** The events with text that the database's encoding cannot hold, by index. Call it within a transaction. */
export async function findUnstorable(
  session: Session,
  sent: readonly { readonly event: BillingEvent }[],
): Promise<Map<number, Unstorable>> {
  const found = new Map<number, Unstorable>();
  if (session.encoding === 'UTF8') return found;
  const repertoire = new Repertoire(session);
  for (const [index, { event }] of sent.entries()) {
    for (const [field, value] of Object.entries<unknown>(event)) {
      const character = await repertoire.firstMissingFrom(JSON.stringify(value ?? null));
      if (character === undefined) continue;
      const message = `holds "${character}", which the database's encoding, ${session.encoding}, cannot store`;
      found.set(index, { field, message });
      break;
    }
  }
  return found;
}
