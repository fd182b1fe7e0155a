/**
 * Unpacks the parts of a ZIP archive within a limit. fflate's `unzipSync` is not used, because it trusts the sizes that
 * an archive declares: it inflates a part that lies to its very end, and then cuts it short in silence.
 */
import { crc32, inflateRawSync } from 'node:zlib';
import { LIMITS } from '#contract';
import { damaged, tooLarge, Unreadable } from './unreadable.js';

interface Part {
  readonly isEncrypted: boolean;
  readonly isStored: boolean;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

const END_OF_DIRECTORY = Buffer.from('504b0506', 'hex');
const DIRECTORY_ENTRY = 0x02014b50;
const ZIP64_LOCATOR = 0x07064b50;
const ZIP64_FIELD = 1;
/** A size or an offset of this value stands for a longer one in the entry's ZIP64 field. */
const SEE_ZIP64 = 0xffffffff;
const MOST_PARTS = 0xffff;

function zip64Values(extra: Buffer): () => number {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== ZIP64_FIELD) at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return () => Number(extra.readBigUInt64LE((at += 8)));
}

/** The offsets are those of PKWARE's APPNOTE, section 4.3. One that points outside the bytes throws a RangeError. */
function directoryOf(bytes: Buffer): Map<string, Part> {
  const end = bytes.lastIndexOf(END_OF_DIRECTORY);
  const isZip64 = bytes.readUInt32LE(end - 20) === ZIP64_LOCATOR;
  let at = isZip64
    ? Number(bytes.readBigUInt64LE(Number(bytes.readBigUInt64LE(end - 12)) + 48))
    : bytes.readUInt32LE(end + 16);
  const parts = new Map<string, Part>();
  while (bytes.readUInt32LE(at) === DIRECTORY_ENTRY) {
    const nameEnd = at + 46 + bytes.readUInt16LE(at + 28);
    const extraEnd = nameEnd + bytes.readUInt16LE(at + 30);
    const nextLong = zip64Values(bytes.subarray(nameEnd, extraEnd));
    const long = (value: number): number => (value === SEE_ZIP64 ? nextLong() : value);
    const name = bytes.toString('utf8', at + 46, nameEnd);
    parts.set(name.replaceAll('\\', '/').toLowerCase(), {
      isEncrypted: (bytes.readUInt16LE(at + 8) & 1) === 1,
      isStored: bytes.readUInt16LE(at + 10) === 0,
      checksum: bytes.readUInt32LE(at + 16),
      size: long(bytes.readUInt32LE(at + 24)),
      packedSize: long(bytes.readUInt32LE(at + 20)),
      offset: long(bytes.readUInt32LE(at + 42)),
    });
    if (parts.size > MOST_PARTS) throw tooLarge(`has more than ${MOST_PARTS} parts`);
    at = extraEnd + bytes.readUInt16LE(at + 32);
  }
  return parts;
}

export class Archive {
  private readonly parts: Map<string, Part>;
  private room: number = LIMITS.workbookBytes;

  constructor(private readonly bytes: Buffer) {
    try {
      this.parts = directoryOf(bytes);
    } catch (error) {
      throw error instanceof Unreadable ? error : damaged('it is cut short, or its list of parts is broken');
    }
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  /** Every read counts against the limit, so sheets that share one part cannot multiply it. */
  read(path: string): Buffer {
    const part = this.parts.get(path.toLowerCase());
    const name = JSON.stringify(path.slice(0, 80));
    if (!part) throw damaged(`it lacks the part ${name}`);
    if (part.isEncrypted) throw new Unreadable('is an encrypted archive; unpack it, and give the file itself');
    if ((this.room -= Math.max(part.size, part.packedSize)) < 0)
      throw tooLarge(`unpacks to more than ${LIMITS.workbookBytes / 2 ** 20} MiB`);
    const content = this.unpack(part);
    if (content?.length !== part.size || crc32(content) !== part.checksum)
      throw damaged(`the part ${name} does not have the size and checksum that it declares`);
    return content;
  }

  private unpack({ offset, packedSize, size, isStored }: Part): Buffer | undefined {
    try {
      const start = offset + 30 + this.bytes.readUInt16LE(offset + 26) + this.bytes.readUInt16LE(offset + 28);
      const packed = this.bytes.subarray(start, start + packedSize);
      // One chunk holds the whole part, since joining several would take its size twice.
      return isStored ? packed : inflateRawSync(packed, { maxOutputLength: size + 1, chunkSize: size + 64 });
    } catch {
      return undefined;
    }
  }
}
