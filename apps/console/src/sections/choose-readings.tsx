import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useId, useState, type ReactNode } from 'react';
import type { EventPage } from '#billing';
import { addMonths, lastOfMonth, laterOf } from '#calendar';
import type { EventOf } from '#contract';
import type { Quote, ReadingsReport } from '#outlook';
import { accountPath, type Client } from '../api/client.js';
import { useSession } from '../api/session.js';
import { Difference } from '../parts/difference.js';
import { Section } from '../parts/layout.js';
import { Failure } from '../parts/states.js';

type Choice = EventOf<'readings.chosen'>;
type Draft = Pick<Choice, 'accountId' | 'effectiveOn' | 'readings'>;

const MONTHS_COMPARED = 12;
const CHANGES_OF_EACH_KIND = '50';

/** Of one day's choices the last by id holds, so a new choice needs an id that sorts after those already recorded. */
async function winningId(client: Client, { accountId, effectiveOn }: Draft): Promise<string> {
  const latest = { type: 'readings.chosen', order: 'newest' };
  const { events } = await client.get<EventPage>(accountPath(accountId, '/events'), latest);
  const stamp = `readings-${new Date().toISOString()}`;
  const rivals = events.flatMap((event) => (event.effectiveOn === effectiveOn ? (event.id ?? []) : []));
  const last = rivals.sort().at(-1) ?? '';
  return last < stamp ? stamp : `${last}.1`;
}

/** The quote covers every closed month that the choice would correct, and the twelve months to come. */
async function quoteChoice(client: Client, draft: Draft, today: string): Promise<{ event: Choice; quote: Quote }> {
  const event: Choice = { ...draft, id: await winningId(client, draft), type: 'readings.chosen' };
  const through = lastOfMonth(addMonths(laterOf(draft.effectiveOn, today), MONTHS_COMPARED - 1));
  return { event, quote: await client.post<Quote>('quotes', event, { through, limit: CHANGES_OF_EACH_KIND }) };
}

/** Lets finance pick an account's alternatives from a date. Only the event that was quoted can be recorded. */
export function ChooseReadings({ accountId, report }: { accountId: string; report: ReadingsReport }): ReactNode {
  const { client, me } = useSession();
  const cache = useQueryClient();
  const dateId = useId();
  const [draft, setDraft] = useState<Draft>({
    accountId,
    effectiveOn: report.through,
    readings: report.readings.filter(({ chosenBy }) => chosenBy > 0).map(({ alternative }) => alternative),
  });
  const quoting = useMutation({ mutationFn: () => quoteChoice(client, draft, me.today) });
  const recording = useMutation({
    mutationFn: (event: Choice) => client.post('events', event),
    onSuccess: () => {
      quoting.reset();
      return cache.invalidateQueries();
    },
  });
  const error = quoting.error ?? recording.error;

  function edit(changes: Partial<Draft>): void {
    setDraft({ ...draft, ...changes });
    quoting.reset();
    recording.reset();
  }

  function pick(name: Draft['readings'][number], isPicked: boolean): void {
    edit({ readings: isPicked ? [...draft.readings, name] : draft.readings.filter((other) => other !== name) });
  }

  function submit(event: { preventDefault(): void }): void {
    event.preventDefault();
    recording.reset();
    quoting.mutate();
  }

  return (
    <Section
      title="Choose"
      aside="From that day, only the ticked alternatives hold for this account, whatever is chosen for all."
    >
      <form onSubmit={submit}>
        <div className="choices">
          {report.readings.map(({ alternative }) => (
            <label key={alternative}>
              <input
                type="checkbox"
                checked={draft.readings.includes(alternative)}
                onChange={({ target }) => pick(alternative, target.checked)}
              />
              {alternative}
            </label>
          ))}
        </div>
        <div className="filters">
          <div className="field">
            <label htmlFor={dateId}>From</label>
            <input
              id={dateId}
              type="date"
              required
              value={draft.effectiveOn}
              onChange={({ target }) => edit({ effectiveOn: target.value })}
            />
          </div>
          <button className="primary" disabled={quoting.isPending}>
            Quote
          </button>
        </div>
      </form>
      {error && <Failure error={error} />}
      {quoting.data && (
        <>
          <Difference quote={quoting.data.quote} />
          <p>
            <button
              className="primary"
              disabled={recording.isPending}
              onClick={() => recording.mutate(quoting.data.event)}
            >
              Record this choice
            </button>
          </p>
        </>
      )}
      {recording.isSuccess && (
        <p className="notice good" role="status">
          Recorded {recording.variables.id}, in force from {recording.variables.effectiveOn}. A worker now corrects the
          closed months that it touches.
        </p>
      )}
    </Section>
  );
}
