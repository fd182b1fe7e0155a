import { Refusal } from '#contract';
import { Audit, type Checking } from './audit.js';
import { BUNDLE_END, forEachLine, groupSchema, headerSchema, type BundleHeader, type Verdict } from './bundle.js';
import { isIntact, jsonIn } from './digest.js';
import { GroupCheck } from './group-check.js';
import { isOlder, RULES_IN_FORCE } from './rules.js';

class BundleCheck {
  private readonly audit: Audit;
  private readonly groups = new GroupCheck();
  private lineNumber = 1;
  private hasEnded = false;

  constructor(
    private readonly header: BundleHeader,
    private readonly checking: Checking,
  ) {
    if (!isIntact(header.digest)) throw this.damaged();
    this.audit = new Audit(header, checking);
  }

  add(line: string): void {
    this.lineNumber += 1;
    if (this.hasEnded) throw this.damaged();
    if (line.startsWith('G\t')) this.beginGroup(line.slice(2));
    else if (line === BUNDLE_END) this.hasEnded = true;
    else if (!this.groups.addRow(line)) throw this.damaged();
  }

  finish(rest: string): Verdict {
    if (!this.hasEnded || rest !== '')
      throw new Error(`${this.checking.where} is cut off after line ${this.lineNumber}`);
    this.endGroup();
    return this.audit.finish();
  }

  private beginGroup(text: string): void {
    this.endGroup();
    const states = groupSchema.safeParse(jsonIn(text)).data;
    if (!states) throw this.damaged();
    for (const state of states) {
      const expected = this.audit.take(state.accountId);
      if (!expected) throw this.damaged();
      this.groups.addAccount(state, expected);
    }
  }

  private endGroup(): void {
    this.audit.addGroup([this.groups.endGroup()]);
    this.checking.onProgress?.(this.audit.verdict.accounts, this.header.digest.accounts.length - 1);
  }

  private damaged(): Error {
    return new Error(`${this.checking.where} is damaged at line ${this.lineNumber}`);
  }
}

function headerIn(line: string, where: string): BundleHeader {
  const header = headerSchema.safeParse(jsonIn(line)).data;
  if (header && !isOlder(RULES_IN_FORCE, header)) return header;
  const message = header
    ? `needs a termledger with engine ${header.engine} and filed rates ${header.rates}, or later`
    : 'is not an audit bundle of version 1';
  throw new Refusal([{ where, message }]);
}

export async function verifyBundle(text: AsyncIterable<string>, checking: Checking): Promise<Verdict> {
  let check: BundleCheck | undefined;
  const rest = await forEachLine(text, (line) => {
    if (check) check.add(line);
    else check = new BundleCheck(headerIn(line, checking.where), checking);
  });
  return (check ?? new BundleCheck(headerIn(rest, checking.where), checking)).finish(rest);
}
