import type { Session } from './databases/database.js';

export interface ApiKey {
  name: string;
  role: string;
  /** Null for every portfolio. */
  portfolios: string[] | null;
  createdAt: string;
  createdBy: string;
  revokedAt: string | null;
}

const SELECT_KEYS = `SELECT name, role, portfolios, created_at AS "createdAt", created_by AS "createdBy",
  revoked_at AS "revokedAt" FROM ballast_api_keys`;

/** Only a key's hash is stored. A revoked key stays, so that its name never comes to mean someone else in the log. */
export class ApiKeys {
  constructor(private readonly session: Session) {}

  all(): Promise<ApiKey[]> {
    return this.where('ORDER BY created_at, name', []);
  }

  async isEmpty(): Promise<boolean> {
    return (await this.where('LIMIT 1', [])).length === 0;
  }

  async named(name: string): Promise<ApiKey | undefined> {
    return (await this.where('WHERE name = ?', [name]))[0];
  }

  async withHash(hash: string): Promise<ApiKey | undefined> {
    return (await this.where('WHERE hash = ?', [hash]))[0];
  }

  async add({ name, role, portfolios, createdAt, createdBy }: ApiKey, hash: string): Promise<void> {
    const sql =
      'INSERT INTO ballast_api_keys (name, hash, role, portfolios, created_at, created_by) VALUES (?, ?, ?, ?, ?, ?)';
    await this.session.query(sql, [name, hash, role, portfolios && JSON.stringify(portfolios), createdAt, createdBy]);
  }

  async revoke(name: string, at: string): Promise<void> {
    await this.session.query('UPDATE ballast_api_keys SET revoked_at = ? WHERE name = ? AND revoked_at IS NULL', [
      at,
      name,
    ]);
  }

  private async where(clause: string, parameters: unknown[]): Promise<ApiKey[]> {
    type Row = Omit<ApiKey, 'portfolios'> & { portfolios: string | null };
    const rows = await this.session.query<Row>(`${SELECT_KEYS} ${clause}`, parameters);
    return rows.map((row) => ({
      ...row,
      portfolios: row.portfolios === null ? null : (JSON.parse(row.portfolios) as string[]),
    }));
  }
}
