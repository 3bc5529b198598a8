/** The way that stored structures are parsed: a position that moves forward, and cannot leave its range unnoticed. */
import { corrupt } from '../errors.js';
import { readInt32 } from './bytes.js';
import { fromUtf8 } from './utf8.js';

/** Reads what `ByteWriter` wrote. Running past `end` is `CORRUPT`. */
export class ByteReader {
  constructor(
    public bytes: Uint8Array,
    public position = 0,
    public end = bytes.length,
  ) {}

  reset(bytes: Uint8Array, position: number, end: number): this {
    this.bytes = bytes;
    this.position = position;
    this.end = end;
    return this;
  }

  get remaining(): number {
    return this.end - this.position;
  }

  /** Passes over `count` bytes, and returns where they start. */
  skip(count: number): number {
    const start = this.position;
    if (count > this.end - start) throw corrupt('the data ends early');
    this.position = start + count;
    return start;
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  uint32(): number {
    return readInt32(this.bytes, this.skip(4)) >>> 0;
  }

  uint64(): number {
    return checkSafe(this.uint32() + this.uint32() * 2 ** 32);
  }

  varint(): number {
    const { bytes, end } = this;
    let at = this.position;
    let value = 0;
    for (let shift = 0; shift < 28 && at < end; shift += 7) {
      const byte = bytes[at++];
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) {
        this.position = at;
        return value;
      }
    }
    this.position = at;
    return this.longVarint(value);
  }

  skipVarints(count: number): void {
    const { bytes, end } = this;
    let at = this.position;
    for (; count > 0 && at < end; at++) count -= 1 - (bytes[at] >> 7);
    if (count > 0) throw corrupt('the data ends early');
    this.position = at;
  }

  /** A varint that counts things still to come, each of at least one byte. So it is safe to allocate for. */
  count(): number {
    const count = this.varint();
    if (count > this.remaining) throw corrupt(`a count of ${count} exceeds the data`);
    return count;
  }

  sized(): Uint8Array {
    const start = this.skip(this.varint());
    return this.bytes.subarray(start, this.position);
  }

  string(): string {
    const start = this.skip(this.varint());
    return fromUtf8(this.bytes, start, this.position);
  }

  /** The bytes of a varint past its fourth, which 32-bit operators cannot hold. */
  private longVarint(low: number): number {
    let value = low;
    for (let scale = 2 ** 28; scale < 2 ** 56; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return checkSafe(value);
    }
    throw corrupt('a varint is too long');
  }
}

function checkSafe(value: number): number {
  if (value > Number.MAX_SAFE_INTEGER) throw corrupt('an integer exceeds 2^53');
  return value;
}
