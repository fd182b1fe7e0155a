import { Module } from '@nestjs/common';
import { FindingsModule } from '../findings/findings.module.js';
import { SettlingModule } from '../settling/settling.module.js';
import { AlignInventoryHandler } from './align-inventory.js';
import { DecideHoldsHandler } from './decide-holds.js';
import { IntakeOffsets } from './intake-offsets.js';
import { ListHoldsHandler } from './list-holds.js';
import { PreviewEventsHandler } from './preview-events.js';
import { RecordEventsHandler } from './record-events.js';
import { ReviseTablesHandler } from './revise-tables.js';

/** Takes events into the log, whichever way they came. */
@Module({
  imports: [SettlingModule, FindingsModule],
  providers: [
    IntakeOffsets,
    RecordEventsHandler,
    PreviewEventsHandler,
    ReviseTablesHandler,
    AlignInventoryHandler,
    ListHoldsHandler,
    DecideHoldsHandler,
  ],
  exports: [IntakeOffsets],
})
export class IntakeModule {}
