import type { UseQueryResult } from '@tanstack/react-query';
import { Component, type ReactNode } from 'react';

export const Empty = ({ children }: { children: ReactNode }): ReactNode => <p className="empty">{children}</p>;

export const Waiting = ({ children = 'Loading…' }: { children?: ReactNode }): ReactNode => (
  <p className="empty" role="status" aria-busy>
    {children}
  </p>
);

export const Failure = ({ error, onRetry }: { error: Error; onRetry?: () => unknown }): ReactNode => (
  <p className="notice bad" role="alert">
    {error.message} {onRetry && <button onClick={onRetry}>Try again</button>}
  </p>
);

interface LoadedProps<Data> {
  readonly query: UseQueryResult<Data>;
  readonly children: (data: Data) => ReactNode;
}

export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  if (query.isError) return <Failure error={query.error} onRetry={() => query.refetch()} />;
  return query.isPending ? <Waiting /> : children(query.data);
}

/**
 * Shows the error of a view that throws, and leaves the menu working. React requires an error boundary to be a class.
 */
export class CrashGuard extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? <Failure error={error} onRetry={() => this.setState({ error: undefined })} /> : this.props.children;
  }
}
