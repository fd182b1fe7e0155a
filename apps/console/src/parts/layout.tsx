import type { ReactNode } from 'react';

interface PartProps {
  readonly title: string;
  /** Beside the title. */
  readonly aside?: ReactNode;
  readonly children?: ReactNode;
}

export const Heading = ({ title, aside }: PartProps): ReactNode => (
  <header className="heading">
    <title>{`${title} · termledger`}</title>
    <h1>{title}</h1>
    <span className="quiet">{aside}</span>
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

/** A fact with no value is left out. */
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
