import { createEngine } from '#plans';
import { AccountCheck, type Expected, type General, type Outcome } from './account-check.js';
import type { AccountState, Fault } from './bundle.js';
import { sequenceIn } from './chain-check.js';
import { copyText, plainText } from './chain.js';
import type { StoredPosting } from './posting-check.js';

/** What was found in one group of accounts. It is plain data, so that it can come from another thread. */
export interface GroupVerdict {
  events: number;
  entries: number;
  /** The first row of each account that the group does not name. */
  readonly strays: Map<string, Fault>;
  /** Of the accounts that have a fault or a difference. */
  readonly outcomes: Outcome[];
}

const emptyVerdict = (): GroupVerdict => ({ events: 0, entries: 0, strays: new Map(), outcomes: [] });

/** Checks one group of accounts after another. The first account must be the general log, on which the others depend. */
export class GroupCheck {
  private readonly group = new Map<string, AccountCheck>();
  private readonly generals = new Map<number, General>();
  private verdict = emptyVerdict();
  private general?: AccountCheck;
  private isGeneralSound = true;

  /** A bundle has no postings, so only a check of a database gives them. */
  addAccount(state: AccountState, expected: Expected, postings?: readonly StoredPosting[]): void {
    const check = new AccountCheck(state, expected, (seen) => this.generalAt(seen), postings);
    this.group.set(copyText(state.accountId), check);
    this.general ??= check;
  }

  /** Takes a line of a bundle, and returns whether it is a row of the event log or of the ledger. */
  addRow(line: string): boolean {
    const isEntry = line.startsWith('L\t');
    if (!isEntry && !line.startsWith('E\t')) return false;
    const row = line.slice(2);
    const id = row.slice(0, row.indexOf('\t'));
    const check = this.group.get(id);
    const { verdict } = this;
    if (isEntry) verdict.entries += 1;
    else verdict.events += 1;
    if (check && isEntry) check.addEntry(row);
    else if (check) check.addEvent(row);
    else if (!verdict.strays.has(id)) {
      verdict.strays.set(id, {
        accountId: plainText(id),
        table: isEntry ? 'ledger' : 'events',
        sequence: sequenceIn(row),
        reason: 'belongs to an account with no head',
      });
    }
    return true;
  }

  endGroup(): GroupVerdict {
    const { verdict } = this;
    for (const check of this.group.values()) {
      const outcome = check.finish();
      if (outcome.fault && check === this.general) this.isGeneralSound = false;
      if (outcome.fault ?? outcome.difference ?? outcome.inPostings) verdict.outcomes.push(outcome);
    }
    this.group.clear();
    this.verdict = emptyVerdict();
    return verdict;
  }

  /**
   * Returns nothing if the general log has a fault, because recomputing from it would make every account seem wrong.
   */
  private generalAt(seen: number): General | undefined {
    if (!this.isGeneralSound) return undefined;
    if (!this.generals.has(seen)) {
      const engine = createEngine(this.general?.eventsThrough(seen) ?? []);
      this.generals.set(seen, { engine, closedThrough: this.general?.closedThrough(seen) ?? '' });
    }
    return this.generals.get(seen);
  }
}
