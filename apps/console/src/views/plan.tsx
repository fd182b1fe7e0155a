import type { ReactNode } from 'react';
import type { ReviewPage } from '#billing';
import { monthOf } from '#calendar';
import type { Course, Forecast, LeavingCost } from '#outlook';
import { useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { useGet, useSession } from '../api/session.js';
import { CourseChart } from '../charts/course-chart.js';
import { LeavingChart } from '../charts/leaving-chart.js';
import { AccountFrame } from '../parts/account-frame.js';
import { Amount, Badge, EntryLink } from '../parts/cells.js';
import { Filters } from '../parts/filters.js';
import { Facts, Section } from '../parts/layout.js';
import { Pager, usePage } from '../parts/pager.js';
import { rangeOf, termOf } from '../parts/plans-table.js';
import { Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { remedyOf } from '../sections/upcoming-reviews.js';
import { dollars, figure, PLANS } from '../words.js';

interface PlanProps {
  readonly account: string;
  readonly planId: string;
  /** The day as of which the plan is shown. */
  readonly on: string;
}

const pathOf = ({ account, planId }: PlanProps, rest: string): string =>
  accountPath(account, `/plans/${encodeURIComponent(planId)}/${rest}`);

function OverTheTerm(props: PlanProps): ReactNode {
  const { planId, on } = props;
  const course = useGet<Course>(pathOf(props, 'course'), { on });
  return (
    <Section
      title={`Plan ${planId}`}
      aside={<Filters fields={[{ name: 'on', label: 'As of', type: 'date', usual: on }]} />}
    >
      <Loaded query={course}>
        {({ plan, months }) => (
          <>
            <Facts
              facts={{
                Kind: PLANS[plan.plan],
                Status: <Badge word={plan.status} />,
                Term: termOf(plan),
                Circuits: figure(plan.circuits),
                Commitment: plan.commitment && figure(plan.commitment),
                Range: plan.standing && rangeOf(plan.standing),
                Counted: plan.standing && figure(plan.standing.counted),
                'Window ends': plan.windowEndsOn,
                'Grace ends': plan.graceEndsOn,
              }}
            />
            {months.length > 0 && <CourseChart months={months} lastBilled={monthOf(on)} />}
          </>
        )}
      </Loaded>
    </Section>
  );
}

function NextReview({ account, planId, on }: PlanProps): ReactNode {
  const forecast = useGet<Forecast>(accountPath(account, '/forecast'), { on });
  function show({ plans }: Forecast): ReactNode {
    const review = plans.find((plan) => plan.planId === planId)?.nextReview;
    if (!review) return <Empty>This plan has no review ahead.</Empty>;
    const { penalty } = review;
    return (
      <>
        <Facts
          large
          facts={{
            'Next review': review.on,
            Verdict: <Badge word={review.verdict} />,
            Penalty: penalty === null ? 'None' : penalty.amount === null ? 'unrated' : dollars(penalty.amount),
            'To avoid it': remedyOf(review),
          }}
        />
        <p>{review.working}</p>
        {penalty && <p className="working">{penalty.working}</p>}
      </>
    );
  }
  return (
    <Section title="Forecast" aside="if nothing changes">
      <Loaded query={forecast}>{show}</Loaded>
    </Section>
  );
}

function PastReviews({ account, planId }: PlanProps): ReactNode {
  const page = useGet<ReviewPage>(accountPath(account, '/reviews'), { planId, ...usePage() });
  return (
    <Section title="Reviews so far">
      <Loaded query={page}>
        {({ reviews, next }) => (
          <>
            <Table
              short
              label="Reviews so far"
              rows={reviews}
              empty="No review has been posted."
              columns={[
                ['Date', ({ entryId, date }) => <EntryLink id={entryId}>{date}</EntryLink>, 'date'],
                ['Verdict', ({ details }) => <Badge word={details.verdict} />],
                ['Commitment', ({ details }) => figure(details.commitment), 'figure'],
                ['Minimum', ({ details }) => figure(details.minimum), 'figure'],
                ['Counted', ({ details }) => figure(details.counted), 'figure'],
              ]}
            />
            <Pager rows={reviews.length} next={next} />
          </>
        )}
      </Loaded>
    </Section>
  );
}

function CostOfLeaving(props: PlanProps): ReactNode {
  const schedule = useGet<{ costs: LeavingCost[] }>(pathOf(props, 'leaving-costs'), { on: props.on });
  return (
    <Section title="Cost of leaving" aside="by the day of cancelling, with notice given in time">
      <Loaded query={schedule}>
        {({ costs }) =>
          costs.length === 0 ? (
            <Empty>The plan has ended.</Empty>
          ) : (
            <div className="side-by-side">
              <LeavingChart costs={costs} />
              <Table
                short
                label="Cost of leaving"
                rows={costs}
                columns={[
                  ['On', ({ on }) => on, 'date'],
                  ['Working', ({ working }) => working, 'prose'],
                  ['Cost', ({ amount }) => <Amount value={amount} />, 'figure'],
                ]}
              />
            </div>
          )
        }
      </Loaded>
    </Section>
  );
}

export function PlanView(): ReactNode {
  const { today } = useSession().me;
  const { plan: planId, on = today } = useAddress().params;
  return (
    <AccountFrame tab="Plans" title={planId && `Plan ${planId}`}>
      {({ accountId }) => {
        if (planId === undefined) return <Empty>The address names no plan.</Empty>;
        const props = { account: accountId, planId, on };
        return (
          <>
            <OverTheTerm {...props} />
            <div className="side-by-side">
              <NextReview {...props} />
              <PastReviews {...props} />
            </div>
            <CostOfLeaving {...props} />
          </>
        );
      }}
    </AccountFrame>
  );
}
