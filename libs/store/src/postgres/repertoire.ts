import { isOfKind } from './database-errors.js';
import { oneRow, type Session } from './database.js';

/** Tells which characters a database can hold. It asks the server, because other tables of an encoding may differ. */
export class Repertoire {
  private readonly answers = new Map<string, boolean>();

  /** The session must be in a transaction, which is left as it was. */
  constructor(private readonly session: Session) {}

  async firstMissingFrom(text: string): Promise<string | undefined> {
    for (const [character] of text.matchAll(/\P{ASCII}/gu)) {
      if (!this.answers.has(character)) this.answers.set(character, await this.holds(character));
      if (this.answers.get(character) === false) return character;
    }
    return undefined;
  }

  /** Some encodings take a character and give back a similar one, which would break the hash of its row. */
  private async holds(character: string): Promise<boolean> {
    await this.session.rows('SAVEPOINT repertoire');
    const echo = await oneRow<{ text: string }>(this.session, 'SELECT $1::text AS text', [character]).catch(
      (error: unknown) => {
        if (!isOfKind(error, 'untranslatable')) throw error;
      },
    );
    await this.session.rows('ROLLBACK TO repertoire; RELEASE repertoire');
    return echo?.text === character;
  }
}
