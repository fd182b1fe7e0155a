// PostgreSQL's own COPY, in or out through one client, is the baseline for writing and reading rows.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { secondsOf } from './measure.js';

async function withClient<Result>(url: string, work: (client: pg.Client) => Promise<Result>): Promise<Result> {
  const client = new pg.Client(url);
  await client.connect();
  return work(client).finally(() => client.end());
}

/** `source` is a table, or a query in brackets. */
export const copyOut = (url: string, source: string, onChunk: (chunk: Buffer) => void = () => undefined) =>
  withClient(url, async (client) => {
    const stream = copyStreams.to(`COPY ${source} TO STDOUT`);
    const seconds = await secondsOf(async () => {
      for await (const chunk of client.query(stream)) onChunk(chunk);
    });
    return { seconds, rows: stream.rowCount };
  });

export const copyIn = (url: string, table: string, chunks: Buffer[]) =>
  withClient(url, async (client) => {
    const stream = copyStreams.from(`COPY ${table} FROM STDIN`);
    const seconds = await secondsOf(() => pipeline(Readable.from(chunks), client.query(stream)));
    return { seconds, rows: stream.rowCount };
  });
