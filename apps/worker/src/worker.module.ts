import { Module, type DynamicModule } from '@nestjs/common';
import { AutomaticClose } from './automatic-close.js';
import { Intake } from './intake.js';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';
import { Publisher } from './publisher.js';
import { BackgroundSettling } from './background-settling.js';

export type { WorkerOptions };

@Module({})
export class WorkerModule {
  static forRoot(options: WorkerOptions): DynamicModule {
    return {
      module: WorkerModule,
      providers: [
        { provide: WORKER_OPTIONS, useValue: options },
        Intake,
        BackgroundSettling,
        Publisher,
        AutomaticClose,
      ],
    };
  }
}
