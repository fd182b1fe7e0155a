import { Module, type DynamicModule } from '@nestjs/common';
import { AutomaticClose } from './automatic-close.js';
import { BackgroundFindings } from './background-findings.js';
import { Backlog } from './backlog.js';
import { FindingsPublisher } from './findings-publisher.js';
import { Intake } from './intake.js';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';
import { Publisher } from './publisher.js';
import { BackgroundSettling } from './background-settling.js';
import { StandingAside } from './standing-aside.js';

export type { WorkerOptions };

@Module({})
export class WorkerModule {
  static forRoot(options: WorkerOptions): DynamicModule {
    return {
      module: WorkerModule,
      providers: [
        { provide: WORKER_OPTIONS, useValue: options },
        Backlog,
        Intake,
        StandingAside,
        BackgroundSettling,
        Publisher,
        BackgroundFindings,
        FindingsPublisher,
        AutomaticClose,
      ],
    };
  }
}
