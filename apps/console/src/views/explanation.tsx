import { useEffect, useRef, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { Explanation } from '#billing';
import type { Line, StoredEntry } from '#contract';
import { groupThousands } from '#money';
import { useAddress } from '../address.js';
import { useGet } from '../api/session.js';
import { AccountLink, Badge, CircuitLink, EntryAmount, EntryLink, PlanLink } from '../parts/cells.js';
import { EventFields } from '../parts/event-fields.js';
import { Facts, Section } from '../parts/layout.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { describeKeys, dollars, figure, instant, KINDS } from '../words.js';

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

function Explained(explanation: Explanation): ReactNode {
  const { entry, rates, missingRates, readings, corrects } = explanation;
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
      <Arrivals title="Because of" list={explanation.causedBy} />
      <Related title="Corrected by" entries={explanation.correctedBy} />
      <Arrivals title="Corrected because of" list={explanation.correctionCausedBy} />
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

/** A modal dialog: the browser keeps the focus inside it, closes it on Escape, and gives the focus back. */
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
