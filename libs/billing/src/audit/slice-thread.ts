/** What a thread that helps to verify runs. It has its own connection, and loads no Nest, so that it starts quickly. */
import { workerData } from 'piscina';
import { GroupCheck, type GroupVerdict } from '#audit';
import { Database } from '#store';
import { checkSlice, type Slice } from './slices.js';

export interface SliceThreadData {
  readonly databaseUrl: string;
  /** What the transaction that leads the check sees. */
  readonly view: string;
  readonly general: Slice;
}

const { databaseUrl, view, general } = workerData as SliceThreadData;
const database = new Database(databaseUrl);
const check = new GroupCheck();
let generalChecked: Promise<GroupVerdict> | undefined;

export default function checkInThread(slice: Slice): Promise<GroupVerdict> {
  return database.consistentRead(async (session) => {
    await session.seeAs(view);
    await (generalChecked ??= checkSlice(session, check, general));
    return checkSlice(session, check, slice);
  });
}
