import { Module, type DynamicModule } from '@nestjs/common';
import { APP_FILTER, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { Authenticator } from './http/authenticator.js';
import { ParametersInterceptor } from './http/parameters.interceptor.js';
import { ProblemFilter } from './http/problem.filter.js';
import { SchemaPipe } from './http/schema.pipe.js';
import { API_OPTIONS, type ApiOptions } from './options.js';
import { ProbeRoutes, SUBJECT_ROUTES } from './routes/subjects.js';

@Module({})
export class ApiModule {
  static forRoot(options: ApiOptions, imports: DynamicModule[]): DynamicModule {
    return {
      module: ApiModule,
      global: true,
      imports: [
        ...imports,
        ...(options.probesOnly ? [] : SUBJECT_ROUTES),
        ...(options.isInThread ? [] : [ProbeRoutes]),
      ],
      providers: [
        { provide: API_OPTIONS, useValue: options },
        { provide: APP_FILTER, useClass: ProblemFilter },
        { provide: APP_INTERCEPTOR, useClass: ParametersInterceptor },
        { provide: APP_PIPE, useClass: SchemaPipe },
        Authenticator,
      ],
      exports: [API_OPTIONS],
    };
  }
}
