import { useQuery } from '@tanstack/react-query';
import { useId, type ReactNode } from 'react';
import type { AccountSummary, Effect, Preview } from '#billing';
import { laterOf } from '#calendar';
import type { Quote } from '#outlook';
import type { Params } from '../address.js';
import { accountPath } from '../api/client.js';
import { useSession } from '../api/session.js';
import { counted, dollars, figure } from '../words.js';
import { Amount, Badge } from './cells.js';
import { WORKED_COLUMNS } from './difference.js';
import { Facts, Section } from './layout.js';
import { Loaded } from './states.js';
import { Table } from './table.js';

const CHANGES_OF_EACH_KIND = '25';
const MOST_LISTED = 100;

const signed = (amount: string): string => (/^-|^0\.00$/.test(amount) ? dollars(amount) : `+${dollars(amount)}`);

const countOf = ({ length }: readonly unknown[]): string =>
  length > MOST_LISTED ? `the first ${MOST_LISTED} of ${figure(length)}` : figure(length);

export const Warnings = ({ warnings = [] }: { warnings?: readonly string[] }): ReactNode =>
  warnings.map((warning) => (
    <p key={warning} className="notice warning">
      {warning.replace(/^body[,:] /, '')}
    </p>
  ));

export function EffectInMoney({ effect }: { effect: Partial<Omit<Effect, 'accounts'>> }): ReactNode {
  const { through, total, closedDays, unratedCharges = 0, byAccount = [], failed = [] } = effect;
  if (total === undefined || closedDays === undefined) {
    return <p className="quiet">A key with the role finance or admin also sees the effect in dollars.</p>;
  }
  const isWhole = unratedCharges <= 0 && failed.length === 0;
  return (
    <>
      <Facts
        large
        facts={{
          [isWhole ? 'Change in billing' : 'Change in billing, incomplete']: signed(total),
          'Of that, for closed days': signed(closedDays),
        }}
      />
      <p className="quiet">Counted through {through}, or through the closing date if that is later.</p>
      {unratedCharges > 0 && (
        <p className="notice warning">This leaves out {counted(unratedCharges, 'charge')} with no rate.</p>
      )}
      {unratedCharges < 0 && (
        <p className="notice good">{counted(-unratedCharges, 'charge')} would no longer lack a rate.</p>
      )}
      <Warnings warnings={failed.map(({ accountId, error }) => `This leaves out ${accountId}: ${error}`)} />
      {byAccount.length > 1 && (
        <Table
          short
          label="Change by account"
          rows={byAccount}
          columns={[
            ['Account', ({ accountId }) => accountId],
            ['Change', (account) => <Amount value={account.total} />, 'figure'],
          ]}
        />
      )}
    </>
  );
}

export function ForeseenRejections({ rejections }: Pick<Effect, 'rejections'>): ReactNode {
  if (rejections.length === 0) return null;
  return (
    <Section title="Would be rejected" aside={countOf(rejections)}>
      <Table
        label="Would be rejected"
        rows={rejections.slice(0, MOST_LISTED)}
        columns={[
          ['Account', ({ accountId }) => accountId],
          ['Event', ({ eventId }) => eventId],
          ['Date', ({ date }) => date, 'date'],
          ['Why', ({ message }) => message, 'prose'],
        ]}
      />
    </Section>
  );
}

interface EffectProps {
  readonly preview: Preview;
  /** What was previewed: an event, or a file with the options for reading it. */
  readonly events: object;
  readonly options?: Params;
}

/** Lists the entries behind one account's change, through the same day as the preview's figures. */
function ChangedEntries({ preview, events, options, accountId }: EffectProps & { accountId: string }): ReactNode {
  const { client } = useSession();
  const quote = useQuery({
    queryKey: ['changed-entries', useId()],
    queryFn: async () => {
      // An account that the events would begin has no summary yet.
      const account = await client.get<AccountSummary>(accountPath(accountId)).catch(() => undefined);
      const through = laterOf(preview.through ?? '', account?.closedThrough ?? '');
      return client.post<Quote>('quotes', events, { ...options, through, limit: CHANGES_OF_EACH_KIND });
    },
    staleTime: 'static',
    gcTime: 0,
  });
  return (
    <Loaded query={quote}>
      {({ entries, kinds, through }) => {
        const all = kinds.reduce((sum, { added, removed }) => sum + added + removed, 0);
        return (
          <Section
            title="Entries that differ"
            aside={`${figure(entries.length)} of ${figure(all)}, through ${through}`}
          >
            <Table
              label="Entries that differ"
              rows={entries.toSorted((a, b) => a.date.localeCompare(b.date))}
              columns={[['Change', ({ change }) => <Badge word={change} />], ...WORKED_COLUMNS]}
            />
          </Section>
        );
      }}
    </Loaded>
  );
}

/** Shows all that a preview found: warnings, holds, money, rejections and findings. */
export function PreviewedEffect(props: EffectProps): ReactNode {
  const { warnings, held = 0, rejections, accounts, isForAllAccounts, byAccount } = props.preview;
  // The table of rejections already tells these.
  const findings = props.preview.findings.filter(
    ({ code, eventIds }) =>
      code !== 'will-be-rejected' || !rejections.some(({ eventId }) => eventIds.includes(eventId)),
  );
  const onlyAccount = accounts === 1 && !isForAllAccounts ? byAccount?.[0]?.accountId : undefined;
  return (
    <>
      <Warnings warnings={warnings} />
      {held > 0 && (
        <p className="notice warning">
          {counted(held, 'event')} would be held for reaching far into closed books. What follows is the effect once
          finance releases the hold.
        </p>
      )}
      <EffectInMoney effect={props.preview} />
      <ForeseenRejections rejections={rejections} />
      {findings.length > 0 && (
        <Section title="Would raise findings" aside={countOf(findings)}>
          <Table
            label="Would raise findings"
            rows={findings.slice(0, MOST_LISTED)}
            columns={[
              ['Finding', ({ code }) => <Badge word={code} />, 'date'],
              ['Account', ({ accountId }) => accountId],
              ['Detail', ({ message }) => message, 'prose'],
            ]}
          />
        </Section>
      )}
      {onlyAccount !== undefined && <ChangedEntries {...props} accountId={onlyAccount} />}
    </>
  );
}
