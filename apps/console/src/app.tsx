import { useEffect, useRef, type ReactNode } from 'react';
import { Link, Navigate, useLocation } from 'react-router';
import { useAddress } from './address.js';
import { may, useSession, type Right } from './api/session.js';
import { SearchBox } from './parts/search-box.js';
import { CrashGuard, Empty } from './parts/states.js';
import { AccountView } from './views/account.js';
import { AccountsView } from './views/accounts.js';
import { AuditView } from './views/audit.js';
import { ChangesView } from './views/changes.js';
import { CircuitsView } from './views/circuits.js';
import { EventsView } from './views/events.js';
import { DocumentsView } from './views/documents.js';
import { ExplanationPanel } from './views/explanation.js';
import { ImportView } from './views/import.js';
import { InventoryView } from './views/inventory.js';
import { KeysView } from './views/keys.js';
import { LedgerView } from './views/ledger.js';
import { MonthView } from './views/month.js';
import { OverviewView } from './views/overview.js';
import { PlanView } from './views/plan.js';
import { RatesView } from './views/rates.js';
import { ReadingsView } from './views/readings.js';
import { ReconcileView } from './views/reconcile.js';
import { StatementView } from './views/statement.js';
import { TrialEntriesView } from './views/trial-entries.js';
import { TrialView } from './views/trial.js';
import { WhatIfView } from './views/what-if.js';
import { WorkView } from './views/work.js';

const VIEWS: Partial<Record<string, { View: () => ReactNode; right: Right; inMenu?: string }>> = {
  '/': { View: OverviewView, right: 'read', inMenu: 'Overview' },
  '/month': { View: MonthView, right: 'read', inMenu: 'Month end' },
  '/trial': { View: TrialView, right: 'read' },
  '/trial-entries': { View: TrialEntriesView, right: 'read' },
  '/work': { View: WorkView, right: 'read', inMenu: 'Work' },
  '/documents': { View: DocumentsView, right: 'read' },
  '/accounts': { View: AccountsView, right: 'read', inMenu: 'Accounts' },
  '/account': { View: AccountView, right: 'read' },
  '/plan': { View: PlanView, right: 'read' },
  '/circuits': { View: CircuitsView, right: 'read' },
  '/statement': { View: StatementView, right: 'read' },
  '/changes': { View: ChangesView, right: 'read' },
  '/reconcile': { View: ReconcileView, right: 'read' },
  '/ledger': { View: LedgerView, right: 'read', inMenu: 'Ledger' },
  '/rates': { View: RatesView, right: 'read', inMenu: 'Rates' },
  '/events': { View: EventsView, right: 'read' },
  '/what-if': { View: WhatIfView, right: 'quote' },
  '/readings': { View: ReadingsView, right: 'read' },
  '/audit': { View: AuditView, right: 'audit', inMenu: 'Audit' },
  '/import': { View: ImportView, right: 'send', inMenu: 'Import' },
  '/inventory': { View: InventoryView, right: 'send' },
  '/keys': { View: KeysView, right: 'administer', inMenu: 'Keys' },
};

function CurrentView(): ReactNode {
  const { me } = useSession();
  const { pathname } = useLocation();
  const view = VIEWS[pathname];
  if (!view) return <Empty>There is no such view.</Empty>;
  if (may(me, view.right)) return <view.View />;
  if (pathname === '/') return <Navigate to="/import" replace />;
  if (me.role === 'admin') return <Empty>A key that is limited to accounts may not open this view.</Empty>;
  return <Empty>A key with the role {me.role} may not open this view.</Empty>;
}

function sectionOf(pathname: string, account: string | undefined): string {
  if (pathname === '/inventory') return '/import';
  return account === undefined ? pathname.replace(/^\/(trial.*|documents)$/, '/month') : '/accounts';
}

export function App(): ReactNode {
  const { me, signOut } = useSession();
  const { pathname } = useLocation();
  const { account, entry } = useAddress().params;
  const section = sectionOf(pathname, account);
  const main = useRef<HTMLElement>(null);
  // A new view scrolls to the top and takes the focus, so that the Tab key also starts from there.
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
        {may(me, 'read') && <SearchBox />}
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
