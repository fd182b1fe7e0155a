import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Trial } from '#billing';
import { addressOf } from '../address.js';
import { may, useSession } from '../api/session.js';
import { Download } from '../parts/download.js';
import { monthAddress, MonthFrame, useTrial, type MonthInHand } from '../parts/month-frame.js';
import { Loaded } from '../parts/states.js';
import { periodAfter, periodName } from '../periods.js';
import { CloseMonth, openItemsIn } from '../sections/close-month.js';
import { BookedFigures } from '../sections/month-against-last.js';
import { TrialFigures } from '../sections/trial-figures.js';
import { counted, dollars } from '../words.js';

const MARKS = { done: 'Done', attention: 'Needs a person', waiting: undefined, ready: undefined };

interface StepProps {
  readonly title: string;
  readonly state: keyof typeof MARKS;
  readonly says: ReactNode;
  readonly action?: ReactNode;
}

const Step = ({ title, state, says, action }: StepProps): ReactNode => (
  <li className={`step ${state}`} aria-label={title}>
    <div className="step-text">
      <h2>
        {title}{' '}
        {MARKS[state] && <span className={`badge ${state === 'done' ? 'good' : 'warning'}`}>{MARKS[state]}</span>}
      </h2>
      <p>{says}</p>
    </div>
    <div className="step-action">{action}</div>
  </li>
);

const StepLink = ({ to, children }: { to: string; children: ReactNode }): ReactNode => (
  <Link className="step-link" to={to}>
    {children}
  </Link>
);

interface Standing {
  readonly month: MonthInHand;
  /** This is absent while it loads, and once the month is closed. */
  readonly trial?: Trial;
}

function UploadStep({ month: { period, status } }: Standing): ReactNode {
  const { me } = useSession();
  return (
    <Step
      title="Upload orders and rates"
      state={status === 'closed' ? 'done' : 'ready'}
      says={
        status === 'closed'
          ? `A late order is billed as a correction, in ${periodName(periodAfter(period))} or after.`
          : 'Bring in what is still missing. A file shows its effect before anything is stored.'
      }
      action={may(me, 'send') && <StepLink to="/import">Upload a file</StepLink>}
    />
  );
}

function WorkStep({ month, trial }: Standing): ReactNode {
  const open = trial && openItemsIn(trial);
  const step = {
    title: 'Clear the work list',
    action: <StepLink to={addressOf('/work', { account: month.only })}>Open the work list</StepLink>,
  };
  if (month.status === 'closed')
    return <Step {...step} state="ready" says="What is mended now is billed in the first open month." />;
  if (open === undefined)
    return <Step {...step} state="waiting" says="Rejections, unrated circuits, holds and findings." />;
  if (open === '') return <Step {...step} state="done" says="No rejection, unrated circuit, hold or finding." />;
  return <Step {...step} state="attention" says={`A close now would leave ${open}.`} />;
}

function TrialStep({ month, trial }: Standing): ReactNode {
  const title = 'Read the trial close';
  const to = monthAddress('/trial', month);
  if (month.status === 'closed') {
    const action = <StepLink to={to}>See what moved</StepLink>;
    return <Step title={title} state="done" says="The figures are final." action={action} />;
  }
  const says = trial
    ? `It would post ${counted(trial.entries, 'entry', 'entries')}, total ${dollars(trial.total)}. The month has ` +
      `${trial.penalties.count === 0 ? 'no penalty' : counted(trial.penalties.count, 'penalty', 'penalties')}.`
    : 'What a close would post, to the cent.';
  return <Step title={title} state="ready" says={says} action={<StepLink to={to}>Read the trial</StepLink>} />;
}

function CloseStep({ month, trial }: Standing): ReactNode {
  const { me } = useSession();
  const { through, only, status, dates } = month;
  const isClosed = status === 'closed';
  const standing = dates.closedThrough === null ? '' : `The books are closed through ${dates.closedThrough}. `;

  function describe(): [StepProps['state'], string] {
    if (isClosed) return ['done', 'A digest taken now covers this close, and all that was recorded since.'];
    if (through > me.today) return ['waiting', `This month can be closed from its last day, ${through}.`];
    if (!may(me, 'close')) return ['waiting', 'Finance closes the month.'];
    return ['ready', 'A close posts exactly what the trial shows, and cannot be undone.'];
  }

  const [state, says] = describe();
  const action = (
    <>
      <CloseMonth month={month} trial={trial} />
      {isClosed && (
        <Download path="digest" query={{ accountId: only }} name={`digest-${me.today}.json`}>
          Download digest
        </Download>
      )}
    </>
  );
  return <Step title="Close the month" state={state} says={standing + says} action={action} />;
}

function DocumentsStep({ month }: Standing): ReactNode {
  const isClosed = month.status === 'closed';
  return (
    <Step
      title="Send the documents"
      state={isClosed ? 'ready' : 'waiting'}
      says={
        isClosed
          ? 'The final invoices, the letters that are due, and the journal for the general ledger.'
          : 'Invoices, letters and the journal. Until the close, the invoices are drafts.'
      }
      action={<StepLink to={monthAddress('/documents', month)}>Open the documents</StepLink>}
    />
  );
}

function MonthEnd({ month }: { month: MonthInHand }): ReactNode {
  const isClosed = month.status === 'closed';
  const query = useTrial(month, !isClosed);
  const standing = { month, trial: isClosed || query.isError ? undefined : query.data };
  return (
    <>
      {isClosed ? (
        <BookedFigures period={month.period} dates={month.dates} account={month.only} />
      ) : (
        <Loaded query={query}>{(trial) => <TrialFigures month={month} trial={trial} />}</Loaded>
      )}
      <ol className="steps" aria-label="Steps of the month">
        <UploadStep {...standing} />
        <WorkStep {...standing} />
        <TrialStep {...standing} />
        <CloseStep {...standing} />
        <DocumentsStep {...standing} />
      </ol>
    </>
  );
}

export const MonthView = (): ReactNode => (
  <MonthFrame title="Month end" hasSteps>
    {(month) => <MonthEnd month={month} />}
  </MonthFrame>
);
