import { useState, type ReactNode } from 'react';
import type { HoldPage, WorkList } from '#billing';
import { HoldsForm } from '../actions/remedies.js';
import { may, useGet, useSession } from '../api/session.js';
import { Amount, EventFields, OwnerLink } from '../parts/cells.js';
import { Action } from '../parts/dialog-host.js';
import { Failure } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { counted } from '../words.js';

function Decide({ ids, suffix = '' }: { ids: readonly string[]; suffix?: string }): ReactNode {
  const events = counted(ids.length, 'held event');
  return (
    <span className="actions">
      <Action label={`Release${suffix}`} title={`Release ${events}`} disabled={ids.length === 0}>
        <HoldsForm ids={ids} decision="release" />
      </Action>
      <Action label={`Discard${suffix}`} title={`Discard ${events}`} disabled={ids.length === 0}>
        <HoldsForm ids={ids} decision="discard" />
      </Action>
    </span>
  );
}

/** Lists held events. A role that may decide them also sees the effect of each in money. */
export function Holds({ holds, account }: { holds: WorkList['holds']['items']; account?: string }): ReactNode {
  const mayDecide = may(useSession().me, 'adjust');
  const page = useGet<HoldPage>('holds', { accountId: account, limit: String(holds.length) }, mayDecide);
  const details = new Map(page.data?.holds.map((hold) => [hold.id, hold]));
  const [ticked, setTicked] = useState<readonly string[]>([]);
  const ids = holds.map(({ id }) => id);
  const chosen = ids.filter((id) => ticked.includes(id));
  return (
    <>
      <Table
        label="Held events"
        rows={holds}
        columns={[
          [
            'Event',
            ({ id, eventId }) => (
              <label className="tick">
                {mayDecide && (
                  <input
                    type="checkbox"
                    checked={chosen.includes(id)}
                    onChange={({ target }) =>
                      setTicked(target.checked ? [...chosen, id] : chosen.filter((other) => other !== id))
                    }
                  />
                )}
                {eventId}
              </label>
            ),
          ],
          ['Account', ({ accountId }) => <OwnerLink id={accountId} />],
          ['Reaches back to', ({ reachesBackTo }) => reachesBackTo, 'date'],
          [
            'Detail',
            ({ id, type, sender }) => {
              const { event = {}, voidedBy } = details.get(id) ?? {};
              return (
                <>
                  {type} from {sender}
                  {voidedBy && `, since voided by ${voidedBy}`}
                  <EventFields event={event} />
                </>
              );
            },
            'prose',
          ],
          mayDecide && [
            'If released',
            ({ id }) => {
              const effect = details.get(id)?.effect;
              return effect && <Amount value={effect.unratedCharges > 0 ? null : effect.total} />;
            },
            'figure',
          ],
          mayDecide && ['Remedy', ({ id }) => <Decide ids={[id]} />],
        ]}
      />
      {page.error && <Failure error={page.error} onRetry={() => page.refetch()} />}
      {mayDecide && holds.length > 1 && (
        <p className="actions">
          <label className="tick">
            <input
              type="checkbox"
              checked={chosen.length === ids.length}
              onChange={({ target }) => setTicked(target.checked ? ids : [])}
            />
            Select all {ids.length}
          </label>
          <Decide ids={chosen} suffix=" selected" />
        </p>
      )}
    </>
  );
}
