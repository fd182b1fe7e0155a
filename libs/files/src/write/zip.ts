export interface ZippedFile {
  readonly name: string;
  readonly content: Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;
  /** Set this for content that is compressed already. */
  readonly isStored?: boolean;
}

// These are the limits of a ZIP without the ZIP64 extension, which fflate does not write.
const MOST_FILES = 0xffff;
const MOST_BYTES = 0xffffffff;

/** Streams a ZIP archive. The same files always give the same bytes. */
export async function* zipOf(files: Iterable<ZippedFile> | AsyncIterable<ZippedFile>): AsyncGenerator<Uint8Array> {
  const { Zip, ZipDeflate, ZipPassThrough } = await import('fflate');
  const ready: Uint8Array[] = [];
  let [count, bytes] = [0, 0];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    if ((bytes += chunk.length) > MOST_BYTES) throw new RangeError('A ZIP archive holds at most 4 GiB.');
    if (chunk.length > 0) ready.push(chunk);
  });
  for await (const { name, content, isStored = false } of files) {
    if (++count > MOST_FILES) throw new RangeError(`A ZIP archive holds at most ${MOST_FILES} files.`);
    const file = isStored ? new ZipPassThrough(name) : new ZipDeflate(name, { level: 3 });
    // A ZIP records local time, so a date that is built in local time reads the same in every zone.
    file.mtime = new Date(2000, 0, 1, 12);
    zip.add(file);
    for await (const chunk of content) {
      file.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
      yield* ready.splice(0);
    }
    file.push(new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}
