/** Each kind of item on the work list has a table here, with its remedy in the last column. */
import { useQueries } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Fate, LetterList, WorkList } from '#billing';
import { addMonths } from '#calendar';
import type { ShownFinding } from '#contract';
import { MendNamedEvent } from '../actions/mend-event.js';
import { ClearingForm, Decision, keysOfGap, RateForm } from '../actions/remedies.js';
import { addressOf } from '../address.js';
import { accountPath } from '../api/client.js';
import { may, useGet, useSession } from '../api/session.js';
import { Amount, Badge, EntryLink, OwnerLink, PlanLink } from '../parts/cells.js';
import { Action } from '../parts/dialog-host.js';
import { LetterDownload } from '../parts/document-downloads.js';
import { Table, type Column } from '../parts/table.js';
import { counted, describeKeys, dollars, rulesNamed } from '../words.js';

export type WorkKind = Exclude<keyof WorkList, 'on' | 'days'>;
type Items<Kind extends WorkKind> = { readonly items: WorkList[Kind]['items'] };

const MOST_EVENTS_OFFERED = 3;
const DEADLINES = { window: 'Review window', grace: 'Grace period', expiry: 'End of term' };
const ACCOUNT: Column<{ accountId: string }> = ['Account', ({ accountId }) => <OwnerLink id={accountId} />];

function Advice({ accountId, eventId }: { accountId: string; eventId: string }): ReactNode {
  const fate = useGet<Fate>(accountPath(accountId, `/events/${encodeURIComponent(eventId)}`)).data;
  if (!fate) return null;
  return (
    <div>
      {fate.status === 'rejected'
        ? fate.remedy
        : 'It is mended, and will leave this list once the account has settled.'}
    </div>
  );
}

export function Rejections({ items }: Items<'rejections'>): ReactNode {
  const { me } = useSession();
  return (
    <Table
      label="Rejected events"
      rows={items}
      columns={[
        ['Event', ({ entryId, eventId }) => <EntryLink id={entryId}>{eventId}</EntryLink>],
        ACCOUNT,
        ['Date', ({ date }) => date, 'date'],
        [
          'Detail',
          ({ message, accountId, eventId }) => (
            <>
              <div className="lead">{message}</div>
              <Advice accountId={accountId} eventId={eventId} />
            </>
          ),
          'prose',
        ],
        may(me, 'send') && [
          'Remedy',
          ({ accountId, eventId }) => (
            <MendNamedEvent
              accountId={accountId}
              eventId={eventId}
              otherwise={<span className="quiet">For provisioning or an admin</span>}
            />
          ),
        ],
      ]}
    />
  );
}

export function MissingRates({ items }: Items<'unrated'>): ReactNode {
  const { me } = useSession();
  return (
    <Table
      label="Missing rates"
      rows={items}
      columns={[
        [
          'Unrated',
          ({ accountId, circuits }) => (
            <Link to={addressOf('/ledger', { account: accountId, kind: 'unrated' })}>
              {circuits === 0 ? "A plan's charge" : counted(circuits, 'circuit')}
            </Link>
          ),
        ],
        ACCOUNT,
        ['From', ({ publishFrom }) => publishFrom, 'date'],
        ['Detail', (gap) => `No ${gap.amounts.join(' or ')} rate for ${describeKeys(keysOfGap(gap))}`, 'prose'],
        may(me, 'adjust') && [
          'Remedy',
          (gap) => (
            <span className="actions">
              <Action label="Publish the rate" title="Publish a missing rate">
                <RateForm gap={gap} />
              </Action>
            </span>
          ),
        ],
      ]}
    />
  );
}

/** A letter is due for 60 days, and its entry may be booked as late as next month. These are months from today. */
const MONTHS_OF_DUE_LETTERS = [-3, -2, -1, 0, 1];

/** A finding does not name its entry, so the entry is looked up among the recent periods' letters. */
function DueLetter({ findingId }: { findingId: string }): ReactNode {
  const { client, me } = useSession();
  const lists = useQueries({
    queries: MONTHS_OF_DUE_LETTERS.map((months) => {
      const query = { period: addMonths(me.today, months).slice(0, 7) };
      return { queryKey: ['letters', query], queryFn: () => client.get<LetterList>('letters', query) };
    }),
  });
  const letter = lists.flatMap(({ data }) => data?.letters ?? []).find((each) => each.findingId === findingId);
  return letter && <LetterDownload entryId={letter.entryId} />;
}

function FindingRemedies({ finding }: { finding: ShownFinding }): ReactNode {
  const { me } = useSession();
  const { code, accountId, eventIds } = finding;
  const isMistake = code !== 'new-account' && code !== 'letter-due';
  return (
    <div className="actions stacked">
      <span className="actions">
        {code === 'letter-due' && <DueLetter findingId={finding.id} />}
        {may(me, 'adjust') && (
          <Action label="Clear" title="Clear a finding">
            <ClearingForm finding={finding} />
          </Action>
        )}
      </span>
      {isMistake &&
        eventIds
          .slice(0, MOST_EVENTS_OFFERED)
          .map((id) => <MendNamedEvent key={id} accountId={accountId} eventId={id} showId />)}
      {isMistake && eventIds.length > MOST_EVENTS_OFFERED && (
        <Link to={addressOf('/events', { account: accountId })}>More events</Link>
      )}
    </div>
  );
}

export const Findings = ({ items }: Items<'findings'>): ReactNode => (
  <Table
    label="Findings"
    rows={items}
    columns={[
      ['Finding', ({ code }) => <Badge word={code} />, 'date'],
      ACCOUNT,
      ['Detail', ({ message }) => message, 'prose'],
      items.some(({ amount }) => amount) && ['Amount', ({ amount }) => amount && <Amount value={amount} />, 'figure'],
      ['Remedy', (finding) => <FindingRemedies finding={finding} />],
    ]}
  />
);

export const Deadlines = ({ items }: Items<'deadlines'>): ReactNode => (
  <Table
    label="Deadlines"
    rows={items}
    columns={[
      ['What', ({ kind }) => DEADLINES[kind], 'date'],
      ACCOUNT,
      ['Plan', ({ accountId, planId }) => <PlanLink account={accountId} id={planId} />],
      ['Ends', ({ endsOn }) => endsOn, 'date'],
      [
        'Detail',
        ({ kind, daysLeft }) =>
          kind === 'expiry'
            ? `The term expires in ${counted(daysLeft, 'day')}.`
            : `The customer has ${counted(daysLeft, 'day')} left to answer.`,
        'prose',
      ],
      [
        'Remedy',
        ({ accountId, planId }) => (
          <Link to={addressOf('/plan', { account: accountId, plan: planId })}>See the choices</Link>
        ),
      ],
    ]}
  />
);

export function Incidents({ items }: Items<'incidents'>): ReactNode {
  const { me } = useSession();
  return (
    <Table
      label="Incidents"
      rows={items}
      columns={[
        ['Topic', ({ topic }) => topic],
        ['Raised', ({ raisedAt }) => raisedAt.slice(0, 10), 'date'],
        ['Detail', ({ message }) => message, 'prose'],
        may(me, 'administer') && [
          'Remedy',
          ({ id, message }) => (
            <Action label="Clear" title={`Clear incident ${id}`}>
              <Decision path={`incidents/${id}/clear`} action="Clear the incident" done="Cleared.">
                <p>{message}</p>
                <p className="quiet">Clear it only once its cause is dealt with, since publishing then goes on.</p>
              </Decision>
            </Action>
          ),
        ],
      ]}
    />
  );
}

export const Failures = ({ items }: Items<'failures'>): ReactNode => (
  <Table
    label="Failed accounts"
    rows={items}
    columns={[
      ACCOUNT,
      ['Closed through', ({ closedThrough }) => closedThrough, 'date'],
      ['Detail', ({ message }) => message, 'prose'],
    ]}
  />
);

export const Restatements = ({ items }: Items<'restatements'>): ReactNode => (
  <Table
    label="Restatements"
    rows={items}
    columns={[
      ACCOUNT,
      [
        'Detail',
        ({ billedUnder }) =>
          `Closed days were billed under ${rulesNamed(billedUnder)}. Nothing more is posted until it is rebuilt.`,
        'prose',
      ],
      ['Change', ({ total }) => dollars(total), 'figure'],
    ]}
  />
);
