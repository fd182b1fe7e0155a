import { Module } from '@nestjs/common';
import { CompareReplaysHandler } from './compare-replays.js';
import { PastReader } from './past-reader.js';
import { ReplayAccountHandler } from './replay-account.js';
import { GetDigestHandler, VerifyBooksHandler, WriteBundleHandler, WriteEventLogHandler } from './verify-books.js';

/** Checks the books, and replays them as they were known at an earlier time. */
@Module({
  providers: [
    PastReader,
    GetDigestHandler,
    VerifyBooksHandler,
    WriteBundleHandler,
    WriteEventLogHandler,
    ReplayAccountHandler,
    CompareReplaysHandler,
  ],
})
export class AuditModule {}
