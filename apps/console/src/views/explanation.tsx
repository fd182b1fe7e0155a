import { useEffect, useRef, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { Explanation } from '#billing';
import type { Line, StoredEntry } from '#contract';
import { groupThousands } from '#money';
import { WaiveCharge } from '../actions/adjust.js';
import { MendNamedEvent } from '../actions/mend-event.js';
import { useAddress } from '../address.js';
import { useGet } from '../api/session.js';
import { AccountLink, Badge, CircuitLink, EntryAmount, EntryLink, EventFields, PlanLink } from '../parts/cells.js';
import { EntryLetter } from '../parts/document-downloads.js';
import { Facts, Section } from '../parts/layout.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { describeKeys, dollars, figure, instant, KINDS, rulesNamed } from '../words.js';

const keysOf = ({ element, quantity, rate, sources, from, to, days, ...keys }: Line): string => describeKeys(keys);

function Arrivals({ title, list }: { title: string; list: Explanation['events'] }): ReactNode {
  if (list.count === 0) return null;
  return (
    <Section
      title={title}
      aside={list.items.length < list.count && `the first ${list.items.length} of ${figure(list.count)}`}
    >
      <Table
        label={title}
        rows={list.items}
        columns={[
          [
            'Id',
            ({ event, voided }) => (
              <>
                {event.id} {voided && <Badge word="voided" />}
              </>
            ),
          ],
          ['Type', ({ event }) => event.type],
          ['Effective', ({ event }) => 'effectiveOn' in event && event.effectiveOn, 'date'],
          ['Fields', ({ event }) => <EventFields event={event} />, 'prose'],
          ['Recorded', ({ recordedAt, sender }) => `${instant(recordedAt)} by ${sender}`],
        ]}
      />
    </Section>
  );
}

function Related({ title, entries }: { title: string; entries: StoredEntry[] }): ReactNode {
  if (entries.length === 0) return null;
  return (
    <Section title={title}>
      <Table
        label={title}
        rows={entries}
        columns={[
          ['Entry', ({ id }) => <EntryLink id={id} />],
          ['Period', ({ period }) => period, 'date'],
          ['Working', ({ working, reverses }) => (reverses ? 'Its reversal' : working), 'prose'],
          ['Amount', ({ id, amount }) => amount && <EntryAmount id={id} value={amount} />, 'figure'],
        ]}
      />
    </Section>
  );
}

function RuleChange({ lead, change }: { lead: string; change: Explanation['rulesChanged'] }): ReactNode {
  if (!change) return null;
  return (
    <p className="notice">
      {lead} because the rules changed, from {rulesNamed(change.from)} to {rulesNamed(change.to)}.
    </p>
  );
}

const MOST_IDS_SHOWN = 10;

function someOf(ids: readonly string[]): string {
  const more = ids.length > MOST_IDS_SHOWN ? ` and ${figure(ids.length - MOST_IDS_SHOWN)} more` : '';
  return `${ids.slice(0, MOST_IDS_SHOWN).join(', ')}${more}`;
}

function Counts({ opening, counts, moves }: NonNullable<Explanation['review']>): ReactNode {
  return (
    <>
      <Section title="Monthly counts">
        <Table
          label="Monthly counts"
          rows={counts}
          columns={[
            ['Day', ({ on }) => on, 'date'],
            ['Count', ({ count }) => figure(count), 'figure'],
          ]}
        />
      </Section>
      <Section title="What moved the count" aside={`from ${figure(opening.count)} on ${opening.on}`}>
        <Table
          label="What moved the count"
          rows={moves}
          empty="Nothing moved it."
          columns={[
            ['Day', ({ on }) => on, 'date'],
            ['Cause', ({ cause }) => cause],
            ['Events', ({ eventIds }) => someOf(eventIds), 'prose'],
            ['Change', ({ change }) => `${change > 0 ? '+' : ''}${figure(change)}`, 'figure'],
          ]}
        />
      </Section>
    </>
  );
}

function Explained(explanation: Explanation): ReactNode {
  const { entry, steps, remedy, review, rates, missingRates, readings, corrects } = explanation;
  const { accountId: account, planId, circuitId } = entry;
  return (
    <>
      <Facts
        large
        facts={{
          [KINDS[entry.kind]]: entry.amount === null ? 'No amount' : dollars(entry.amount),
          Clause: entry.clause,
        }}
      />
      <p className="working">
        {entry.reverses && 'The reversal of: '}
        {entry.working}
      </p>
      {steps.length > 0 && (
        <ol aria-label="Steps">
          {steps.map((step, at) => (
            <li key={at}>{step}</li>
          ))}
        </ol>
      )}
      <EntryLetter entry={entry} />
      <WaiveCharge {...explanation} />
      {remedy !== null && (
        <Section title="What to do">
          <p>{remedy}</p>
          {entry.eventId !== null && <MendNamedEvent accountId={account} eventId={entry.eventId} />}
        </Section>
      )}
      <Facts
        facts={{
          Account: <AccountLink id={account} />,
          Plan: planId && <PlanLink account={account} id={planId} />,
          Circuit: circuitId && <CircuitLink account={account} id={circuitId} />,
          Date: entry.date,
          'Booked in': entry.period,
          Recorded: instant(entry.recordedAt),
        }}
      />
      <Related title={entry.reverses ? 'Reverses' : 'Replaces'} entries={corrects ? [corrects] : []} />
      <RuleChange lead="Posted" change={explanation.rulesChanged} />
      <Arrivals title="Because of" list={explanation.causedBy} />
      <Related title="Corrected by" entries={explanation.correctedBy} />
      <RuleChange lead="Corrected" change={explanation.correctionRulesChanged} />
      <Arrivals title="Corrected because of" list={explanation.correctionCausedBy} />
      {review && <Counts {...review} />}
      {rates.length + missingRates.length > 0 && (
        <Section title="Rates">
          <Table
            label="Rates"
            rows={rates}
            columns={[
              ['Element', ({ element }) => element],
              ['Keys', keysOf],
              ['Source', ({ sources }) => sources.join(', ')],
              ['Days', ({ days }) => days, 'figure'],
              ['Quantity', ({ quantity }) => figure(quantity), 'figure'],
              ['Rate', ({ rate }) => groupThousands(rate), 'figure'],
            ]}
          />
          <Table label="Missing rates" rows={missingRates} columns={[['Missing', describeKeys]]} />
        </Section>
      )}
      {readings.length > 0 && (
        <Section title="Readings of the tariff">
          <Table
            label="Readings"
            rows={readings}
            columns={[
              ['Reading', ({ name }) => name, 'date'],
              ['Meaning', ({ meaning }) => meaning, 'prose'],
            ]}
          />
        </Section>
      )}
      <Arrivals title="Events behind it" list={explanation.events} />
      <p className="quiet hash">Hash {entry.hash}</p>
    </>
  );
}

/** The panel is a modal dialog, so the browser traps the focus, closes it on Escape, and then restores the focus. */
export function ExplanationPanel({ entryId }: { entryId: string }): ReactNode {
  const { changed } = useAddress();
  const navigate = useNavigate();
  const dialog = useRef<HTMLDialogElement>(null);
  const explanation = useGet<Explanation>(`entries/${encodeURIComponent(entryId)}/explanation`);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog
      ref={dialog}
      aria-label={`Entry ${entryId}`}
      closedby="any"
      onClose={() => void navigate(changed({ entry: null }))}
    >
      <header className="heading">
        <h1>Entry {entryId}</h1>
        <button onClick={() => dialog.current?.close()}>Close</button>
      </header>
      <Loaded query={explanation}>{(found) => <Explained {...found} />}</Loaded>
    </dialog>
  );
}
