import { useEffect, useRef, type ReactNode } from 'react';
import { Link, Navigate, useLocation } from 'react-router';
import { useAddress } from './address.js';
import { may, useSession, type Right } from './api/session.js';
import { CrashGuard } from './parts/crash-guard.js';
import { Empty } from './parts/states.js';
import { AccountView } from './views/account.js';
import { AccountsView } from './views/accounts.js';
import { AuditView } from './views/audit.js';
import { ExplanationPanel } from './views/explanation.js';
import { ImportView } from './views/import.js';
import { LedgerView } from './views/ledger.js';
import { OverviewView } from './views/overview.js';
import { PlanView } from './views/plan.js';
import { StatementView } from './views/statement.js';
import { WhatIfView } from './views/what-if.js';

const VIEWS: Partial<Record<string, { View: () => ReactNode; right: Right; inMenu?: string }>> = {
  '/': { View: OverviewView, right: 'read', inMenu: 'Overview' },
  '/accounts': { View: AccountsView, right: 'read', inMenu: 'Accounts' },
  '/account': { View: AccountView, right: 'read' },
  '/plan': { View: PlanView, right: 'read' },
  '/statement': { View: StatementView, right: 'read' },
  '/ledger': { View: LedgerView, right: 'read', inMenu: 'Ledger' },
  '/what-if': { View: WhatIfView, right: 'quote' },
  '/audit': { View: AuditView, right: 'audit', inMenu: 'Audit' },
  '/import': { View: ImportView, right: 'send', inMenu: 'Import' },
};

function CurrentView(): ReactNode {
  const { me } = useSession();
  const { pathname } = useLocation();
  const view = VIEWS[pathname];
  if (!view) return <Empty>There is no such view.</Empty>;
  if (may(me, view.right)) return <view.View />;
  if (pathname === '/') return <Navigate to="/import" replace />;
  return <Empty>A key with the role {me.role} may not open this view.</Empty>;
}

export function App(): ReactNode {
  const { me, signOut } = useSession();
  const { pathname } = useLocation();
  const { account, entry } = useAddress().params;
  const section = account === undefined ? pathname : '/accounts';
  const main = useRef<HTMLElement>(null);
  // A new view starts at its top, for the eye and for the Tab key.
  useEffect(() => {
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [pathname, account]);

  return (
    <>
      <header className="masthead">
        <strong>termledger</strong>
        <nav aria-label="Main">
          {Object.entries(VIEWS).map(
            ([path, view]) =>
              view?.inMenu &&
              may(me, view.right) && (
                <Link key={path} to={path} aria-current={path === section ? 'page' : undefined}>
                  {view.inMenu}
                </Link>
              ),
          )}
          <a href="docs">API</a>
        </nav>
        <span className="quiet">
          {me.name} · {me.role}
        </span>
        <button onClick={signOut}>Sign out</button>
      </header>
      <main ref={main} tabIndex={-1}>
        <CrashGuard key={pathname}>
          <CurrentView />
        </CrashGuard>
      </main>
      {entry !== undefined && <ExplanationPanel entryId={entry} />}
    </>
  );
}
