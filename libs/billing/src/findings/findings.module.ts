import { Module } from '@nestjs/common';
import { FindingChecker } from './checker.js';
import { ClearFindingHandler } from './clear-finding.js';
import { FindingReader } from './finding-reader.js';
import { CountFindingsHandler, ListFindingsHandler } from './list-findings.js';
import { ProjectFindingsHandler } from './project-findings.js';
import { PublishFindingsHandler } from './publish-findings.js';

/** Works out the doubts about valid events, keeps them in a projection, and tells people and senders of them. */
@Module({
  providers: [
    FindingChecker,
    FindingReader,
    ProjectFindingsHandler,
    PublishFindingsHandler,
    ListFindingsHandler,
    CountFindingsHandler,
    ClearFindingHandler,
  ],
  exports: [FindingReader],
})
export class FindingsModule {}
