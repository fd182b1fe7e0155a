import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { EventPage } from '#billing';
import { useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { useGet } from '../api/session.js';
import { instant } from '../words.js';
import { Badge } from '../parts/cells.js';
import { EventFields } from '../parts/event-fields.js';
import { Section } from '../parts/layout.js';
import { Pager, usePage } from '../parts/pager.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';

export function EventHistory({ account }: { account: string }): ReactNode {
  const { changed } = useAddress();
  const page = useGet<EventPage>(accountPath(account, '/events'), { order: 'newest', ...usePage('eventPages') });
  const isGeneral = account === '*';
  return (
    <Section
      title={isGeneral ? 'Events for all accounts' : 'Event history'}
      aside={
        isGeneral ? 'Rates and closes, newest first' : 'Newest first. A time opens the account as it was known then.'
      }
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
                    isGeneral ? (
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
              ]}
            />
            <Pager rows={events.length} next={next} name="eventPages" />
          </>
        )}
      </Loaded>
    </Section>
  );
}
