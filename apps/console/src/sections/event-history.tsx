import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { EventPage } from '#billing';
import { MendEvent } from '../actions/mend-event.js';
import { useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { may, useGet, useSession } from '../api/session.js';
import { instant } from '../words.js';
import { Badge, EventFields } from '../parts/cells.js';
import { Section } from '../parts/layout.js';
import { Pager, usePage } from '../parts/pager.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';

/** With `replays`, a time links to the account as it was known then. */
export function EventHistory({ account, replays }: { account: string; replays?: boolean }): ReactNode {
  const { me } = useSession();
  const { changed } = useAddress();
  const page = useGet<EventPage>(accountPath(account, '/events'), { order: 'newest', ...usePage('eventPages') });
  const isGeneral = account === '*';
  return (
    <Section
      title={isGeneral ? 'Events for all accounts' : 'Event history'}
      aside={replays ? 'Newest first. A time opens the account as it was known then.' : 'Newest first'}
    >
      <Loaded query={page}>
        {({ events, next }) => (
          <>
            <Table
              label="Events"
              rows={events}
              empty="No event."
              columns={[
                ['Row', ({ sequence }) => sequence, 'figure'],
                [
                  'Recorded',
                  ({ recordedAt }) =>
                    !replays ? (
                      instant(recordedAt)
                    ) : (
                      <Link to={changed({ knownAt: recordedAt, pages: null })}>{instant(recordedAt)}</Link>
                    ),
                  'date',
                ],
                ['Sender', ({ sender }) => sender],
                [
                  'Id',
                  ({ id, voided }) => (
                    <>
                      {id} {voided && <Badge word="voided" />}
                    </>
                  ),
                ],
                ['Type', ({ type }) => type],
                ['Effective', ({ effectiveOn }) => effectiveOn, 'date'],
                ['Fields', ({ event }) => <EventFields event={event} />, 'prose'],
                may(me, 'send') && ['Action', (logged) => <MendEvent accountId={account} logged={logged} />],
              ]}
            />
            <Pager rows={events.length} next={next} name="eventPages" />
          </>
        )}
      </Loaded>
    </Section>
  );
}
