import type { KeyObject } from 'node:crypto';
import { EVERY_ACCOUNT } from '#contract';
import type { Expected, Heads } from './account-check.js';
import type { BundleHeader, Fault, RuleDifference, Verdict } from './bundle.js';
import type { Digest } from './digest.js';
import type { GroupVerdict } from './group-check.js';
import { describeRules } from './rules.js';
import { requireSignature } from './signatures.js';

export interface Checking {
  /** The name of the file or database, for error messages. */
  readonly where: string;
  readonly digests?: readonly Digest[];
  /** Every kept digest must be signed with this key. If none is given, the bundle's own digest must be. */
  readonly publicKey?: KeyObject;
  /** Makes a difference under newer rules a fault. */
  readonly strict?: boolean;
  readonly onProgress?: (done: number, total: number) => void;
}

function asFault({ accountId, billedUnder, total }: RuleDifference): Fault {
  const reason = `was billed under ${describeRules(billedUnder)}, and differs by ${total} under today's rules`;
  return { accountId, table: 'ledger', sequence: 0, reason };
}

/** Says what the digests expect of each account, and gathers what was found in the groups into one verdict. */
export class Audit {
  readonly verdict: Verdict = { accounts: 0, events: 0, entries: 0, faults: [], differences: [] };
  private readonly unseen: Map<string, Heads>;
  private readonly kept = new Map<string, Heads[]>();
  private readonly strays = new Set<string>();
  private readonly inPostings: Fault[] = [];
  private hasGeneral = false;

  constructor(
    private readonly header: BundleHeader,
    private readonly checking: Checking,
  ) {
    const { publicKey, digests = [], where } = checking;
    if (publicKey && digests.length === 0) requireSignature(header.digest, publicKey, `the digest of ${where}`);
    for (const [at, digest] of digests.entries()) {
      if (publicKey) requireSignature(digest, publicKey, `kept digest ${at + 1}`);
    }
    this.unseen = new Map(header.digest.accounts.map((heads) => [heads.accountId, heads]));
    const scope = header.scope && new Set([EVERY_ACCOUNT, ...header.scope]);
    const kept = digests.flatMap(({ accounts }) => accounts);
    for (const heads of kept.filter(({ accountId }) => scope?.has(accountId) ?? true)) {
      this.kept.set(heads.accountId, [...(this.kept.get(heads.accountId) ?? []), heads]);
    }
  }

  /** Gives each account of the header once, and none before the general log. */
  take(accountId: string): Expected | undefined {
    const heads = this.unseen.get(accountId);
    if (!heads || (!this.hasGeneral && accountId !== EVERY_ACCOUNT)) return undefined;
    const kept = this.kept.get(accountId) ?? [];
    this.unseen.delete(accountId);
    this.kept.delete(accountId);
    if (this.hasGeneral) this.verdict.accounts += 1;
    this.hasGeneral = true;
    // A bundle of release 0.1.0 gives its rules only in its header.
    return { heads, kept, billedUnder: heads.rules ?? { engine: this.header.engine, rates: this.header.rates } };
  }

  /** Adds a group that was checked whole or in parts. The verdict is the same either way. */
  addGroup(parts: readonly GroupVerdict[]): void {
    const { verdict } = this;
    const strays = parts.flatMap((part) => [...part.strays.values()]);
    for (const stray of strays.sort((a, b) => a.table.localeCompare(b.table))) {
      if (!this.strays.has(stray.accountId)) verdict.faults.push(stray);
      this.strays.add(stray.accountId);
    }
    for (const { events, entries, outcomes } of parts) {
      verdict.events += events;
      verdict.entries += entries;
      for (const { fault, difference, inPostings } of outcomes) {
        if (inPostings) this.inPostings.push(inPostings);
        if (fault) verdict.faults.push(fault);
        if (difference) verdict.differences.push(difference);
        if (difference && this.checking.strict === true) verdict.faults.push(asFault(difference));
      }
    }
  }

  finish(): Verdict {
    for (const accountId of new Set([...this.unseen.keys(), ...this.kept.keys()])) {
      this.verdict.faults.push({
        accountId,
        table: 'events',
        sequence: 1,
        reason: 'is missing, with its whole account',
      });
    }
    return { ...this.verdict, faults: [...this.verdict.faults, ...this.inPostings] };
  }
}
