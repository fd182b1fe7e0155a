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

declare module 'kafkajs/src/protocol/decoder.js' {
  export default class Decoder {
    constructor(bytes: Buffer);
    readInt8(): number;
    readInt16(): number;
    readInt32(): number;
    readInt64(): { toString(): string };
    readVarInt(): number;
    readString(): string | null;
    readVarIntString(): string | null;
    readBytes(): Buffer | null;
    readVarIntBytes(): Buffer | null;
    readArray<Item>(readItem: () => Item): Item[];
  }
}

declare module 'kafkajs/src/protocol/requests/fetch/v11/response.js' {
  const response: { decode(bytes: Buffer): Promise<object> };
  export default response;
}
