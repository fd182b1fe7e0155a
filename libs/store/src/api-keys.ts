import type { Queryable } from './database.js';

export interface KeyHolder {
  readonly name: string;
  readonly role: 'admin';
  /** Null for every account. */
  readonly accounts: readonly string[] | null;
}

/** False if the name is taken. */
export async function insertKey(source: Queryable, holder: KeyHolder, secretHash: Buffer): Promise<boolean> {
  const inserted = await source.rows(
    `INSERT INTO api_keys (name, role, accounts, secret_hash) VALUES ($1, $2, $3, $4)
     ON CONFLICT (name) DO NOTHING RETURNING id`,
    [holder.name, holder.role, holder.accounts, secretHash],
  );
  return inserted.length > 0;
}

export async function findKeyHolder(source: Queryable, secretHash: Buffer): Promise<KeyHolder | undefined> {
  const [holder] = await source.rows<KeyHolder>(
    'SELECT name, role, accounts FROM api_keys WHERE secret_hash = $1 AND revoked_at IS NULL',
    [secretHash],
  );
  return holder;
}
