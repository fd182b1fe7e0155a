import { Inject } from '@nestjs/common';
import { Command, CommandHandler, EventBus, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField, NotFound, noteField, Refusal } from '#contract';
import { appendReleased, Database, insertDecisions, pauseIntake, readHolds } from '#store';
import type { HeldEvent, HoldDecision, Session } from '#store';
import { Effects, effectSchema } from '../settling/effects.js';
import { checked } from '../shared/arguments.js';
import { EventsRecorded } from '../shared/notifications.js';
import { effectOfRelease, heldEventSchema, withoutBody } from './list-holds.js';

const MOST_AT_ONCE = 10_000;
const MISSING_NAMED = 10;

export const holdsRequestSchema = z.strictObject({
  ids: z
    .array(idField)
    .min(1, 'must name at least one hold')
    .max(MOST_AT_ONCE, `must name at most ${MOST_AT_ONCE} holds`),
  note: noteField.optional().describe('Why. It is kept with the decision.'),
  dryRun: z.boolean().optional().describe('True decides nothing, and gives `effect`.'),
});
export type HoldsRequest = z.infer<typeof holdsRequestSchema>;

export const holdsDecidedSchema = z.object({
  decided: z.int().describe('How many this request decided, or would. The others had been decided the same way.'),
  holds: z.array(heldEventSchema),
  effect: effectSchema.optional().describe('In a dry run, what releasing the open ones together would change.'),
});
export type HoldsDecided = z.infer<typeof holdsDecidedSchema>;

/** Releases holds into the log, or discards them: all or none. Repeating a decision is harmless, and none is undone. */
export class DecideHolds extends Command<HoldsDecided> {
  /** A hold outside the decider's `accounts` counts as one that does not exist. */
  constructor(
    readonly decision: HoldDecision,
    readonly request: HoldsRequest,
    readonly decider: { readonly name: string; readonly accounts?: readonly string[] },
  ) {
    super();
  }
}

const isOpen = ({ status }: HeldEvent): boolean => status === 'open';

function refuseConflicts(holds: readonly HeldEvent[], messageFor: (hold: HeldEvent) => string): void {
  const problems = holds.map((hold) => ({
    where: `hold ${hold.id}`,
    eventId: hold.eventId,
    message: messageFor(hold),
  }));
  if (problems.length > 0) throw new Refusal(problems, 'conflict');
}

/** Reads the named holds, and refuses unless each exists and can still take the decision. */
async function readDecidable(session: Session, { decision, request, decider }: DecideHolds): Promise<HeldEvent[]> {
  const holds = await readHolds(session, request.ids, decider.accounts);
  const found = new Set(holds.map(({ id }) => id));
  const missing = request.ids.filter((id) => !found.has(id)).map((id) => JSON.stringify(id));
  if (missing.length > 0) {
    const more = missing.length > MISSING_NAMED ? ` and ${missing.length - MISSING_NAMED} more` : '';
    throw new NotFound(`There is no hold ${missing.slice(0, MISSING_NAMED).join(', ')}${more}`);
  }
  refuseConflicts(
    holds.filter((hold) => !isOpen(hold) && hold.status !== decision),
    ({ status, decidedBy, decidedAt }) =>
      `was ${status} by ${String(decidedBy)} at ${String(decidedAt)}. ` +
      (status === 'released' ? 'To take the event back, void it' : 'To apply the event, send it under a new id'),
  );
  return holds;
}

async function decide(session: Session, command: DecideHolds): Promise<HoldsDecided> {
  const { decision, request, decider } = command;
  // Of two people who decide one hold at once, the second waits here and then sees the first one's decision.
  await pauseIntake(session);
  const open = (await readDecidable(session, command)).filter(isOpen);
  const ids = open.map(({ id }) => id);
  await insertDecisions(session, ids, { decision, decidedBy: decider.name, note: request.note });
  if (decision === 'released') {
    refuseConflicts(await appendReleased(session, open), () => 'the log has its id with other content, so discard it');
  }
  return { decided: open.length, holds: (await readHolds(session, request.ids)).map(withoutBody) };
}

@CommandHandler(DecideHolds)
export class DecideHoldsHandler implements ICommandHandler<DecideHolds> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Effects) private readonly effects: Effects,
    @Inject(EventBus) private readonly eventBus: EventBus,
  ) {}

  async execute(command: DecideHolds): Promise<HoldsDecided> {
    if (checked(holdsRequestSchema, command.request).dryRun) return this.rehearse(command);
    const report = await this.database.transaction((session) => decide(session, command));
    if (command.decision === 'released' && report.decided > 0)
      this.eventBus.publish(new EventsRecorded(report.decided));
    return report;
  }

  private rehearse(command: DecideHolds): Promise<HoldsDecided> {
    return this.database.consistentRead(async (session) => {
      const holds = await readDecidable(session, command);
      const open = holds.filter(isOpen);
      const effect = await effectOfRelease(this.effects, session, open);
      return { decided: open.length, holds: holds.map(withoutBody), effect };
    });
  }
}
