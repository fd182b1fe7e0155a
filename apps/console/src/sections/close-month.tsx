import { useQueryClient } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import type { Digest } from '#audit';
import type { CloseReport, Trial } from '#billing';
import { ApiError, saveFile } from '../api/client.js';
import { useSend } from '../api/send.js';
import { may, useSession } from '../api/session.js';
import { Dialog, DialogButtons } from '../parts/dialog.js';
import { Facts } from '../parts/layout.js';
import { monthAddress, type MonthInHand } from '../parts/month-frame.js';
import { Failure } from '../parts/states.js';
import { firstOpenPeriod, periodAfter, periodName } from '../periods.js';
import { counted, dollars, figure } from '../words.js';

type Closed = Omit<CloseReport, 'failed'> & { readonly digest: Digest };

/** Names what would still need a person after the close, such as `2 rejected events and 1 finding`. */
export function openItemsIn({ failed, rejections, unratedCircuits, findings, holds }: Trial): string {
  const counts: [number, string, string?][] = [
    [failed.length, 'account that cannot settle', 'accounts that cannot settle'],
    [rejections, 'rejected event'],
    [unratedCircuits, 'unrated circuit'],
    [holds.count, 'held event'],
    [findings.count, 'finding'],
  ];
  return new Intl.ListFormat('en-GB').format(counts.filter(([count]) => count > 0).map((words) => counted(...words)));
}

function Consequences({ month, trial }: { month: MonthInHand; trial: Trial }): ReactNode {
  const { period, through, only, dates } = month;
  const firstOpen = dates.closedThrough === null ? undefined : firstOpenPeriod(dates.closedThrough);
  const open = openItemsIn(trial);
  return (
    <>
      <Facts
        large
        facts={{ Posts: dollars(trial.total), Entries: figure(trial.entries), Accounts: figure(trial.accounts) }}
      />
      <p>
        <strong>A close cannot be undone.</strong>
      </p>
      <ul className="consequences">
        <li>
          It closes {only === undefined ? 'every account' : `the account ${only}`} through {through}
          {firstOpen === undefined && ', with every month before that'}
          {firstOpen !== undefined && firstOpen < period && `, with every month from ${periodName(firstOpen)} on`}.
        </li>
        <li>
          The total of {periodName(period)} is fixed at {dollars(trial.periodTotal)}, and its invoices become final.
        </li>
        <li>
          What arrives or is mended later is billed as a correction, in {periodName(periodAfter(period))} or after.
        </li>
      </ul>
      {open !== '' && <p className="notice warning">Still open: {open}. A close does not mend these.</p>}
    </>
  );
}

function Receipt({ month, closed, onClose }: { month: MonthInHand; closed: Closed; onClose: () => void }): ReactNode {
  const { through, entries, total, digest, warnings = [] } = closed;
  const save = (): void => saveFile(new Blob([`${JSON.stringify(digest)}\n`]), `digest-${through}.json`);
  return (
    <>
      <p className="notice good" role="status">
        Closed through {through}: posted {counted(entries, 'entry', 'entries')}, total {dollars(total)}.
      </p>
      {warnings.map((warning) => (
        <p key={warning} className="notice warning">
          Note: {warning}.
        </p>
      ))}
      <p>Keep the digest outside this system. With it, an auditor can show later that nothing was rewritten.</p>
      <p className="working">{digest.hash}</p>
      <DialogButtons>
        <Link className="step-link" to={monthAddress('/documents', month)} onClick={onClose}>
          Go to the documents
        </Link>
        <button className="primary" autoFocus onClick={save}>
          Download digest
        </button>
      </DialogButtons>
    </>
  );
}

function CloseDialog({ month, trial, onClose }: { month: MonthInHand; trial: Trial; onClose: () => void }): ReactNode {
  const cache = useQueryClient();
  const navigate = useNavigate();
  const [isSure, setSure] = useState(false);
  const { send, isPending, answer, error } = useSend<Closed>('closes');
  const name = periodName(month.period);

  // After a failure the books may differ from what the views show, so those are dropped and fetched again.
  function leave(): void {
    if (error) void cache.resetQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'me' });
    onClose();
  }

  function readAgain(): void {
    leave();
    void navigate(monthAddress('/trial', month));
  }

  function submit(event: { preventDefault(): void }): void {
    event.preventDefault();
    send({ through: month.through, accountId: month.only, expect: trial.fingerprint });
  }

  if (answer) {
    return (
      <Dialog title={`${name} is closed`} onClose={onClose}>
        <Receipt month={month} closed={answer} onClose={onClose} />
      </Dialog>
    );
  }
  const status = error instanceof ApiError ? error.status : undefined;
  return (
    <Dialog title={`Close ${name}?`} onClose={leave}>
      {status === 409 ? (
        <>
          <p className="notice warning" role="alert">
            Nothing was closed. The books have changed since this trial, which would have posted {dollars(trial.total)}.
          </p>
          <DialogButtons>
            <button className="primary" autoFocus onClick={readAgain}>
              Read the new trial
            </button>
          </DialogButtons>
        </>
      ) : (
        <form onSubmit={submit}>
          <Consequences month={month} trial={trial} />
          <label className="consent">
            <input type="checkbox" checked={isSure} onChange={({ target }) => setSure(target.checked)} />I have read the
            trial close
          </label>
          {error && <Failure error={error} />}
          {(status === 0 || status === 503) && (
            <p>
              Some or all accounts may be closed, and closing again is harmless. The <Link to="/work">work list</Link>{' '}
              names any that did not settle.
            </p>
          )}
          <DialogButtons>
            <button type="button" disabled={isPending} onClick={leave}>
              Cancel
            </button>
            <button className="primary" disabled={!isSure || isPending}>
              {isPending ? 'Closing…' : 'Close for good'}
            </button>
          </DialogButtons>
        </form>
      )}
    </Dialog>
  );
}

/** Offers the close where the key and the date allow it. It must stay mounted after the close, to show the receipt. */
export function CloseMonth({ month, trial }: { month: MonthInHand; trial?: Trial }): ReactNode {
  const { me } = useSession();
  // The dialog keeps the trial that it opened with, so that the close is bound to the figures that it shows.
  const [shown, setShown] = useState<Trial>();
  return (
    <>
      {may(me, 'close') && month.status !== 'closed' && month.through <= me.today && (
        <button className="primary" disabled={!trial} onClick={() => setShown(trial)}>
          Close {periodName(month.period)}…
        </button>
      )}
      {shown && <CloseDialog month={month} trial={shown} onClose={() => setShown(undefined)} />}
    </>
  );
}
