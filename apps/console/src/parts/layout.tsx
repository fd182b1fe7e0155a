import type { ReactNode } from 'react';

interface PartProps {
  readonly title: string;
  /** Content to show beside the title. */
  readonly aside?: ReactNode;
  readonly children?: ReactNode;
}

/** `tab` tells the browser's tabs apart where several views share a heading. */
export const Heading = ({
  title,
  aside,
  tab,
  actions,
}: PartProps & { readonly tab?: string; readonly actions?: ReactNode }): ReactNode => (
  <header className="heading">
    <title>{[tab, title, 'termledger'].filter(Boolean).join(' · ')}</title>
    <h1>{title}</h1>
    <span className="quiet">{aside}</span>
    {actions}
  </header>
);

export const Section = ({ title, aside, children }: PartProps): ReactNode => (
  <section aria-label={title}>
    <header className="heading">
      <h2>{title}</h2>
      <span className="quiet">{aside}</span>
    </header>
    {children}
  </section>
);

/** Lists named values, leaving out those that are null or undefined. */
export const Facts = ({ facts, large }: { facts: Record<string, ReactNode>; large?: boolean }): ReactNode => (
  <dl className={large ? 'facts large' : 'facts'}>
    {Object.entries(facts).map(
      ([name, value]) =>
        value != null && (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ),
    )}
  </dl>
);
