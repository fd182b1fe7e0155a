const FIRST_SIZE = 64 * 1024;
const [SPACE, QUOTE, BACKSLASH, TILDE] = [0x20, 0x22, 0x5c, 0x7e];
const NULL = Buffer.from('null');

/** Puts JSON together as bytes. Joining strings and encoding them takes several times as long. */
export class JsonBytes {
  private bytes = Buffer.allocUnsafe(FIRST_SIZE);
  private length = 0;

  /** `json` is a fragment that is already encoded. */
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

  number(value: number): this {
    const digits = String(value);
    this.makeRoom(digits.length);
    for (let at = 0; at < digits.length; at++) this.bytes[this.length++] = digits.charCodeAt(at);
    return this;
  }

  /** Hands over the bytes so far, and starts afresh. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.bytes = Buffer.allocUnsafe(this.bytes.length);
    this.length = 0;
    return taken;
  }

  private makeRoom(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + more));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
