declare module 'lz4js' {
  const lz4: {
    /** Returns where the block's content ends in `target`, even where `target` was too short for it. */
    decompressBlock(source: Uint8Array, target: Uint8Array, start: number, length: number, targetStart: number): number;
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
    readArrayAsync<Item>(readItem: () => Promise<Item>): Promise<Item[]>;
  }
}

declare module 'kafkajs/src/protocol/requests/fetch/v11/response.js' {
  const response: { decode(bytes: Buffer): Promise<object> };
  export default response;
}

declare module 'kafkajs/src/protocol/error.js' {
  const errors: { errorCodes: readonly { type: string; message: string }[] };
  export default errors;
}

declare module 'kafkajs/src/protocol/encoder.js' {
  export default class Encoder {
    static sizeOfVarInt(value: number): number;
    readonly buffer: Buffer;
    writeInt8(value: number): this;
    writeInt16(value: number): this;
    writeInt32(value: number): this;
    writeUInt32(value: number): this;
    writeInt64(value: number): this;
    writeString(value: string | null): this;
    writeBuffer(bytes: Buffer): this;
    /** Writes the length first. */
    writeBytes(bytes: Buffer): this;
    writeBoolean(value: boolean): this;
  }
}

declare module 'kafkajs/src/protocol/requests/metadata/index.js' {
  type Build = (query: { topics: string[] }) => { request: object; response: object };
  const metadata: { protocol: (choice: { version: number }) => Build };
  export default metadata;
}

declare module 'kafkajs/src/protocol/requests/produce/index.js' {
  type Build = (query: { acks: number; timeout: number; topicData: object[] }) => { request: object; response: object };
  const produce: { protocol: (choice: { version: number }) => Build };
  export default produce;
}

declare module 'kafkajs/src/protocol/recordBatch/crc32C/index.js' {
  export default function crc32C(bytes: Buffer): number;
}

declare module 'kafkajs/src/network/requestQueue/index.js' {
  export default class RequestQueue {
    pending: unknown[];
    scheduleCheckPendingRequests: (this: RequestQueue) => void;
  }
}
