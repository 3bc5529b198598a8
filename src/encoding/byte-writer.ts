/** The way that stored structures are made: calls that chain, on a buffer that can be cleared and used again. */
import { grown, viewOf } from './bytes.js';
import { toUtf8, writeUtf8 } from './utf8.js';

/** A growing buffer. Integers are little-endian; a varint holds seven bits a byte, lowest first. */
export class ByteWriter {
  bytes: Uint8Array;
  view: DataView;
  length = 0;

  constructor(capacity = 64) {
    this.bytes = new Uint8Array(capacity);
    this.view = viewOf(this.bytes);
  }

  /** Makes room for `count` more bytes. `bytes` and `view` may be new afterwards. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    this.bytes = grown(this.bytes, this.length + count);
    this.view = viewOf(this.bytes);
  }

  clear(): this {
    this.length = 0;
    return this;
  }

  byte(value: number): this {
    this.reserve(1);
    this.bytes[this.length++] = value;
    return this;
  }

  uint32(value: number): this {
    this.reserve(4);
    this.view.setUint32(this.length, value, true);
    this.length += 4;
    return this;
  }

  uint64(value: number): this {
    return this.uint32(value % 2 ** 32).uint32(Math.floor(value / 2 ** 32));
  }

  /** Any integer from 0 to 2^53 - 1. */
  varint(value: number): this {
    this.reserve(8);
    const { bytes } = this;
    let at = this.length;
    for (; value > 0x7fffffff; value = Math.floor(value / 128)) bytes[at++] = (value % 128) | 0x80;
    for (; value > 0x7f; value >>= 7) bytes[at++] = value | 0x80;
    bytes[at++] = value;
    this.length = at;
    return this;
  }

  raw(source: Uint8Array, start = 0, end = source.length): this {
    const count = end - start;
    this.reserve(count);
    const { bytes, length } = this;
    if (count > 48) bytes.set(source.subarray(start, end), length);
    else for (let i = 0; i < count; i++) bytes[length + i] = source[start + i];
    this.length = length + count;
    return this;
  }

  /** UTF-8 with no length before it. */
  utf8(text: string): this {
    if (text.length > 1 << 16) return this.raw(toUtf8(text));
    this.reserve(text.length * 3);
    this.length = writeUtf8(text, this.bytes, this.length);
    return this;
  }

  /** A varint length, then the bytes. */
  sized(source: Uint8Array): this {
    return this.varint(source.length).raw(source);
  }

  string(text: string): this {
    // In place, on the guess that it is ASCII.
    const start = this.length;
    const textStart = this.varint(text.length).length;
    if (this.utf8(text).length - textStart === text.length) return this;
    const encoded = this.bytes.slice(textStart, this.length);
    this.length = start;
    return this.sized(encoded);
  }

  /** What has been written. It is valid until the next write. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  copy(): Uint8Array {
    return this.bytes.slice(0, this.length);
  }
}
