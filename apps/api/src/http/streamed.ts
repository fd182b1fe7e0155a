import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { StreamableFile } from '@nestjs/common';

type Write = (text: AsyncIterable<string>) => Promise<void>;

/** The answer begins when `run` calls `write`, so that a refusal before then still gets its own status. */
export function streamed(type: string, run: (write: Write) => Promise<unknown>): Promise<StreamableFile> {
  return new Promise((resolve, reject) => {
    run((text) => {
      const body = new PassThrough();
      resolve(new StreamableFile(body, { type: `${type}; charset=utf-8` }));
      return pipeline(text, body);
    }).catch(reject);
  });
}
