import type { ReactNode } from 'react';
import { addDays } from '#calendar';
import type { PlanView, Standing } from '#contract';
import { figure, PLANS } from '../words.js';
import { Badge, PlanLink } from './cells.js';
import { Table } from './table.js';

export const termOf = ({ termStart, termEnd }: PlanView): string => `${termStart} to ${addDays(termEnd, -1)}`;

export const rangeOf = ({ minimum, ceiling, exactCeiling }: Standing): string =>
  ceiling === null ? `${figure(minimum)} or more` : `${figure(minimum)} to ${figure(exactCeiling ?? ceiling)}`;

export const PlansTable = ({ account, plans }: { account: string; plans: readonly PlanView[] }): ReactNode => (
  <Table
    label="Plans"
    rows={plans}
    empty="No plan. Any circuits bill month-to-month."
    columns={[
      ['Plan', ({ planId }) => <PlanLink account={account} id={planId} />],
      ['Kind', ({ plan }) => PLANS[plan]],
      ['Status', ({ status }) => <Badge word={status} />],
      ['Term', termOf, 'date'],
      ['Circuits', ({ circuits }) => figure(circuits), 'figure'],
      ['Commitment', ({ commitment }) => commitment !== null && figure(commitment), 'figure'],
      ['Range', ({ standing }) => standing && rangeOf(standing), 'figure'],
      ['Counted', ({ standing }) => standing && figure(standing.counted), 'figure'],
      ['Next review', ({ nextReviewOn }) => nextReviewOn, 'date'],
    ]}
  />
);
