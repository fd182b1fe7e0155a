import type { Queryable } from '../postgres/database.js';

export const KEY_ROLES = ['provisioning', 'finance', 'auditor', 'admin'] as const;
export type KeyRole = (typeof KEY_ROLES)[number];

export interface KeyHolder {
  readonly name: string;
  readonly role: KeyRole;
  /** Null for every account. */
  readonly accounts: readonly string[] | null;
}

export interface ListedKey extends KeyHolder {
  readonly createdAt: string;
  readonly revokedAt: string | null;
}

/** Returns false if the name is taken. */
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

export function readKeys(source: Queryable): Promise<ListedKey[]> {
  return source.rows(
    'SELECT name, role, accounts, created_at AS "createdAt", revoked_at AS "revokedAt" FROM api_keys ORDER BY name',
  );
}

/** Returns false if no key has the name. A key that is revoked again keeps its first time. */
export async function revokeKey(source: Queryable, name: string): Promise<boolean> {
  const revoked = await source.rows(
    'UPDATE api_keys SET revoked_at = coalesce(revoked_at, now()) WHERE name = $1 RETURNING id',
    [name],
  );
  return revoked.length > 0;
}
