const FIRST_SIZE = 64 * 1024;
const GROWTH = 1.25;
const [SPACE, QUOTE, ZERO, BACKSLASH, TILDE] = [0x20, 0x22, 0x30, 0x5c, 0x7e];
const NULL = Buffer.from('null');

/** Builds JSON directly as bytes, because joining strings and then encoding them takes several times as long. */
export class JsonBytes {
  private bytes = Buffer.allocUnsafe(FIRST_SIZE);
  private length = 0;

  /** Appends a fragment of JSON that is already encoded. */
  raw(json: Uint8Array): this {
    this.makeRoom(json.length);
    this.bytes.set(json, this.length);
    this.length += json.length;
    return this;
  }

  string(text: string | null): this {
    if (text === null) return this.raw(NULL);
    this.makeRoom(text.length + 2);
    const { bytes } = this;
    let end = this.length;
    bytes[end++] = QUOTE;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      const isPlain = code >= SPACE && code <= TILDE && code !== QUOTE && code !== BACKSLASH;
      if (!isPlain) return this.raw(Buffer.from(JSON.stringify(text)));
      bytes[end++] = code;
    }
    bytes[end++] = QUOTE;
    this.length = end;
    return this;
  }

  wholeNumber(value: number): this {
    let digits = 1;
    for (let power = 10; power <= value; power *= 10) digits++;
    this.makeRoom(digits);
    for (let at = this.length + digits - 1, rest = value; at >= this.length; at--, rest = Math.floor(rest / 10))
      this.bytes[at] = ZERO + (rest % 10);
    this.length += digits;
    return this;
  }

  /** Returns the bytes written so far, and starts a new buffer. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.bytes = Buffer.allocUnsafe(this.bytes.length);
    this.length = 0;
    return taken;
  }

  private makeRoom(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.ceil(GROWTH * (this.length + more)));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
