declare module 'lz4js' {
  const lz4: {
    decompressBound(frame: Uint8Array): number;
    /** Returns the full size of the content, even where `target` was too short for it. */
    decompressFrame(frame: Uint8Array, target: Uint8Array): number;
  };
  export default lz4;
}

declare module 'snappyjs' {
  const snappy: { uncompress(block: Buffer, maxLength: number): Buffer };
  export default snappy;
}
