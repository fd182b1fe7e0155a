import { EVERY_ACCOUNT, Refusal } from '#contract';
import { ENGINE_VERSION } from '#engine';
import { createEngine } from '#plans';
import { FILED_RATES_VERSION } from '#rates';
import { AccountCheck, type General, type Heads } from './account-check.js';
import { BUNDLE_END, groupSchema, headerSchema, type BundleHeader, type Verdict } from './bundle.js';
import { copyText, plainText } from './chain.js';
import { sequenceIn } from './chain-check.js';
import { isIntact, jsonIn, type Digest } from './digest.js';

export interface Checking {
  /** Names the source in errors. */
  readonly where: string;
  readonly digests?: readonly Digest[];
  readonly onProgress?: (done: number, total: number) => void;
}

class BundleCheck {
  private readonly verdict: Verdict = { accounts: 0, events: 0, entries: 0, faults: [] };
  private readonly unseen: Map<string, Heads>;
  private readonly kept = new Map<string, Heads[]>();
  private readonly group = new Map<string, AccountCheck>();
  private readonly generals = new Map<number, General>();
  private readonly strays = new Set<string>();
  private general?: AccountCheck;
  private lineNumber = 1;
  private hasEnded = false;

  constructor(
    private readonly header: BundleHeader,
    private readonly checking: Checking,
  ) {
    if (!isIntact(header.digest)) throw this.damaged();
    this.unseen = new Map(header.digest.accounts.map((heads) => [heads.accountId, heads]));
    const scope = header.scope && new Set([EVERY_ACCOUNT, ...header.scope]);
    const kept = (checking.digests ?? []).flatMap(({ accounts }) => accounts);
    for (const heads of kept.filter(({ accountId }) => scope?.has(accountId) ?? true)) {
      this.kept.set(heads.accountId, [...(this.kept.get(heads.accountId) ?? []), heads]);
    }
  }

  add(line: string): void {
    this.lineNumber += 1;
    if (this.hasEnded) throw this.damaged();
    if (line.startsWith('L\t')) this.addRow('ledger', line.slice(2));
    else if (line.startsWith('E\t')) this.addRow('events', line.slice(2));
    else if (line.startsWith('G\t')) this.beginGroup(line.slice(2));
    else if (line === BUNDLE_END) this.hasEnded = true;
    else throw this.damaged();
  }

  finish(rest: string): Verdict {
    if (!this.hasEnded || rest !== '')
      throw new Error(`${this.checking.where} is cut off after line ${this.lineNumber}`);
    this.endGroup();
    for (const accountId of new Set([...this.unseen.keys(), ...this.kept.keys()])) {
      this.verdict.faults.push({
        accountId,
        table: 'events',
        sequence: 1,
        reason: 'is missing, with its whole account',
      });
    }
    return this.verdict;
  }

  private addRow(table: 'events' | 'ledger', line: string): void {
    const id = line.slice(0, line.indexOf('\t'));
    const check = this.group.get(id);
    if (table === 'events') this.verdict.events += 1;
    else this.verdict.entries += 1;
    if (check && table === 'events') check.addEvent(line);
    else if (check) check.addEntry(line);
    else if (!this.strays.has(id)) {
      this.strays.add(id);
      this.verdict.faults.push({
        accountId: plainText(id),
        table,
        sequence: sequenceIn(line),
        reason: 'belongs to an account with no head',
      });
    }
  }

  private beginGroup(text: string): void {
    this.endGroup();
    const states = groupSchema.safeParse(jsonIn(text)).data;
    if (!states) throw this.damaged();
    for (const state of states) {
      const { accountId } = state;
      const heads = this.unseen.get(accountId);
      if (!heads || (!this.general && accountId !== EVERY_ACCOUNT)) throw this.damaged();
      const check = new AccountCheck(state, heads, this.kept.get(accountId) ?? [], (seen) => this.generalAt(seen));
      this.unseen.delete(accountId);
      this.kept.delete(accountId);
      this.group.set(copyText(accountId), check);
      if (this.general) this.verdict.accounts += 1;
      this.general ??= check;
    }
  }

  private endGroup(): void {
    for (const check of this.group.values()) {
      const fault = check.finish();
      if (fault) this.verdict.faults.push(fault);
    }
    this.group.clear();
    this.checking.onProgress?.(this.verdict.accounts, this.header.digest.accounts.length - 1);
  }

  /** None when the general log is at fault: every account would seem wrong. */
  private generalAt(seen: number): General | undefined {
    if (this.verdict.faults[0]?.accountId === EVERY_ACCOUNT) return undefined;
    if (!this.generals.has(seen)) {
      const engine = createEngine(this.general?.eventsThrough(seen) ?? []);
      this.generals.set(seen, { engine, closedThrough: this.general?.closedThrough(seen) ?? '' });
    }
    return this.generals.get(seen);
  }

  private damaged(): Error {
    return new Error(`${this.checking.where} is damaged at line ${this.lineNumber}`);
  }
}

function headerIn(line: string, where: string): BundleHeader {
  const header = headerSchema.safeParse(jsonIn(line)).data;
  // An older bundle is recomputed by today's rules, so it fails only where one of its results has since been corrected.
  if (header && header.engine <= ENGINE_VERSION && header.rates <= FILED_RATES_VERSION) return header;
  const message = header
    ? `needs a termledger with engine ${header.engine} and filed rates ${header.rates}, or later`
    : 'is not an audit bundle of version 1';
  throw new Refusal([{ where, message }]);
}

/** A database is checked as the bundle that it would export, so both pass through the same code. */
export async function verifyBundle(text: AsyncIterable<string>, checking: Checking): Promise<Verdict> {
  let check: BundleCheck | undefined;
  let rest = '';
  for await (const chunk of text) {
    const lines = chunk.split('\n');
    lines[0] = rest + (lines[0] ?? '');
    rest = lines.pop() ?? '';
    for (const line of lines) {
      if (check) check.add(line);
      else check = new BundleCheck(headerIn(line, checking.where), checking);
    }
  }
  return (check ?? new BundleCheck(headerIn(rest, checking.where), checking)).finish(rest);
}
