import type { ReactNode } from 'react';
import type { ReadingsReport, ReadingWorth } from '#outlook';
import { useAddress } from '../address.js';
import { may, useGet, useSession } from '../api/session.js';
import { AccountFrame } from '../parts/account-frame.js';
import { Amount, Badge } from '../parts/cells.js';
import { Filters } from '../parts/filters.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { ChooseReadings } from '../sections/choose-readings.js';
import { counted, dollars } from '../words.js';

const Meaning = ({ name, text, holds }: { name: string; text: string; holds: boolean }): ReactNode => (
  <>
    <code>{name}</code> {holds && <Badge word="in force" />}
    <div className="quiet">{text}</div>
  </>
);

const Worth = ({ difference, unrated }: ReadingWorth): ReactNode => (
  <>
    <Amount value={difference} />
    {unrated !== 0 && (
      <div className="quiet">{counted(Math.abs(unrated), `${unrated > 0 ? 'more' : 'fewer'} unrated charge`)}</div>
    )}
  </>
);

const ReadingsTable = ({ through, total, readings }: ReadingsReport): ReactNode => (
  <>
    <p className="quiet">
      The account comes to {dollars(total)} through {through}. An alternative is worth how much more that would be if it
      had always held.
    </p>
    <Table
      label="Readings"
      rows={readings}
      columns={[
        ['Clause', ({ clause }) => clause, 'date'],
        ['Default', (row) => <Meaning name={row.name} text={row.meaning} holds={row.chosenBy === 0} />],
        [
          'Alternative',
          (row) => <Meaning name={row.alternative} text={row.alternativeMeaning} holds={row.chosenBy > 0} />,
        ],
        ['Worth', (row) => <Worth {...row} />, 'figure'],
      ]}
    />
  </>
);

function Readings({ accountId }: { accountId: string }): ReactNode {
  const { me } = useSession();
  const { through = me.today } = useAddress().params;
  const report = useGet<ReadingsReport>('readings', { accountId, through });
  return (
    <>
      <Filters fields={[{ name: 'through', label: 'Through', type: 'date', required: true, usual: through }]} />
      <Loaded query={report}>
        {(found) => (
          <>
            <ReadingsTable {...found} />
            {may(me, 'choose') && (
              <ChooseReadings key={`${accountId} ${through}`} accountId={accountId} report={found} />
            )}
          </>
        )}
      </Loaded>
    </>
  );
}

export const ReadingsView = (): ReactNode => (
  <AccountFrame tab="Readings">{({ accountId }) => <Readings accountId={accountId} />}</AccountFrame>
);
