import { gzipSync } from 'node:zlib';
import { codecOf } from './codecs.js';
import { MAX_DECOMPRESSED_BYTES } from './limits.js';

const [GZIP, SNAPPY, LZ4, ZSTD] = [1, 2, 3, 4];
const read = (codec: number, ...hex: string[]) =>
  codecOf(codec).read(Buffer.from(hex.join('').replaceAll(' ', ''), 'hex'));

describe('zstd', () => {
  const MAGIC = '28b52ffd';
  const LAST_BLOCK_ABC = '190000 616263';
  const [BLOCK_OF_128_KIB, LAST_BLOCK_OF_128_KIB, LAST_BLOCK_OF_ONE] = ['020010 78', '030010 78', '0b0000 78'];

  test('the window that a frame declares is not allocated, be it 2 GiB', () => {
    expect(String(read(ZSTD, MAGIC, '00 a8', LAST_BLOCK_ABC))).toBe('abc');
  });

  test('frames follow each other, with or without a size or a checksum, and a skippable one is skipped', () => {
    const frames = [
      [MAGIC, '20 03', LAST_BLOCK_ABC],
      ['502a4d18 02000000 ffff'],
      [MAGIC, '04 58', LAST_BLOCK_ABC, '990977ad'],
      [MAGIC, 'c0 58 0300000000000000', LAST_BLOCK_ABC],
    ];
    expect(String(read(ZSTD, ...frames.flat()))).toBe('abcabcabc');
  });

  test('content at the limit is read, and a byte more is not, even in another frame', () => {
    const full = [MAGIC, '00 58', BLOCK_OF_128_KIB.repeat(255), LAST_BLOCK_OF_128_KIB];
    expect(read(ZSTD, ...full).equals(Buffer.alloc(MAX_DECOMPRESSED_BYTES, 'x'))).toBe(true);
    expect(() => read(ZSTD, ...full, MAGIC, '00 58', LAST_BLOCK_OF_ONE)).toThrow('within the limit');
  });

  test('a frame that is cut off is refused', () => {
    expect(() => read(ZSTD, MAGIC, '00 58 190000 6162')).toThrow('cut off');
  });
});

describe('lz4', () => {
  const MAGIC = '04224d18';
  const END = '00000000';

  test('a block is read before its checksum', () => {
    expect(String(read(LZ4, MAGIC, '70 70 72', '03000080 616263 ff53d132', END))).toBe('abc');
  });

  test('content far larger than its frame is read whole', () => {
    // The block holds one "a", a match of 4 + 15 + 8 * 255 bytes, and five more of "a".
    const block = `1f 61 0100 ${'ff'.repeat(8)} 00 50 6161616161`;
    expect(String(read(LZ4, MAGIC, '60 70 73', '13000000', block, END))).toBe('a'.repeat(2065));
  });

  test('a frame that is cut off is refused', () => {
    expect(() => read(LZ4, MAGIC, '60 70 73', '03000080 6162')).toThrow('cut off');
  });
});

test('snappy: a length that the block could never fill is not allocated', () => {
  expect(String(read(SNAPPY, '03 08 616263'))).toBe('abc');
  expect(() => read(SNAPPY, '80808008 08 616263')).toThrow('16777216 is too big');
});

test('gzip: small batches do not each keep a chunk of their own', () => {
  const contents = Array.from({ length: 100 }, () => codecOf(GZIP).read(gzipSync('abc')));
  expect(contents.join('')).toBe('abc'.repeat(100));
  expect(new Set(contents.map(({ buffer }) => buffer)).size).toBeLessThan(contents.length);
});
