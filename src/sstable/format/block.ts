/**
 * One data block:  entry* | restart offset (u32)* | restart count (u32)
 * An entry:        shared | suffix length | value length + 1 (varints) | key suffix | value
 *
 * `shared` counts the bytes that the key has in common with the one before it. It is 0 at a restart, so a search
 * can bisect the restarts and decode at most one interval. A value length field of 0 marks a tombstone.
 */
import { ByteReader } from '../../encoding/byte-reader.js';
import { compareRanges, EMPTY, grown, readInt32 } from '../../encoding/bytes.js';
import { corrupt } from '../../errors.js';

/** Where a value lies, for decoding it after the cursor has moved on. */
export type ValuePlace = Pick<BlockCursor, 'bytes' | 'valueStart' | 'valueEnd'>;

/** Steps through the entries of one block. It can be pointed at block after block without allocating. */
export class BlockCursor {
  bytes = EMPTY;
  /** The current key is the first `keyLength` bytes of this. */
  key = new Uint8Array(64);
  keyLength = 0;
  /** How many of them the block takes from the key before. */
  shared = 0;
  valueStart = 0;
  valueEnd = 0;
  tombstone = false;

  private readonly reader = new ByteReader(EMPTY);
  private restarts = 0;
  private suffixStart = 0;

  /** Stands before the first entry of `block`. */
  open(block: Uint8Array): this {
    const restarts = readInt32(block, block.length - 4);
    if (!(restarts > 0 && restarts < block.length >> 2)) throw corrupt('a block has a bad restart count');
    this.bytes = block;
    this.restarts = restarts;
    this.keyLength = 0;
    this.reader.reset(block, 0, block.length - 4 - 4 * restarts);
    return this;
  }

  /** Leaves the cursor with no entries to come. */
  close(): void {
    this.reader.position = this.reader.end;
  }

  next(): boolean {
    const { reader, bytes } = this;
    if (reader.position >= reader.end) return false;
    const previousLength = this.keyLength;
    this.readEntry();
    if (this.shared > previousLength) throw corrupt('a key shares more bytes than the one before it has');
    if (this.keyLength > this.key.length) this.key = grown(this.key, this.keyLength);
    const { key, keyLength } = this;
    for (let i = this.shared, from = this.suffixStart; i < keyLength; i++) key[i] = bytes[from++];
    return true;
  }

  /** Moves to the first entry whose key is at least `target`. False if the block has none. */
  seek(target: Uint8Array, length: number): boolean {
    this.seekRestart(target, length);
    while (this.next()) if (compareRanges(this.key, 0, this.keyLength, target, 0, length) >= 0) return true;
    return false;
  }

  /** Where the next entry starts. */
  get position(): number {
    return this.reader.position;
  }

  /** Goes on until `position` is `offset`. */
  moveTo(offset: number): void {
    const { reader, bytes } = this;
    let low = 0;
    let high = this.restarts - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (readInt32(bytes, reader.end + 4 * middle) <= offset) low = middle;
      else high = middle - 1;
    }
    const restart = readInt32(bytes, reader.end + 4 * low);
    if (restart > reader.position && restart <= offset) reader.position = restart;
    while (reader.position < offset && this.next());
  }

  /** Moves to the entry whose key is `target`, if there is one. It sets the value but not `key`. */
  find(target: Uint8Array, length: number): boolean {
    this.seekRestart(target, length);
    return this.scan(target, length) === length && this.keyLength === length;
  }

  /**
   * Goes on to the first entry that is at least `target`, and returns how many bytes they share, or -1 at the end. The
   * last entry shared `matched`. One that shares more than that with the last is also too small, so no key is rebuilt.
   */
  private scan(target: Uint8Array, length: number): number {
    let matched = 0;
    const { reader, bytes } = this;
    const { end } = reader;
    while (reader.position < end) {
      // Most entries are passed over, and have lengths of one byte.
      let at = reader.position;
      while (
        at < end &&
        bytes[at] > matched &&
        (bytes[at] | bytes[at + 1] | bytes[at + 2]) < 0x80 &&
        bytes[at + 2] > 0
      ) {
        at += 2 + bytes[at + 1] + bytes[at + 2];
      }
      if (at > end) throw corrupt('the data ends early');
      if ((reader.position = at) === end) break;
      this.readEntry();
      if (this.shared > matched) continue;
      const { keyLength } = this;
      const base = this.suffixStart - this.shared;
      const limit = keyLength < length ? keyLength : length;
      matched = this.shared;
      while (matched < limit && bytes[base + matched] === target[matched]) matched++;
      if (matched === length || (matched < keyLength && bytes[base + matched] > target[matched])) return matched;
    }
    return -1;
  }

  /** Stands before the last restart whose key is at most `target`, or before the first. */
  private seekRestart(target: Uint8Array, length: number): void {
    let low = 0;
    let high = this.restarts - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.restartsBy(middle, target, length)) low = middle;
      else high = middle - 1;
    }
    this.moveToRestart(low);
    this.keyLength = 0;
  }

  /** Whether a restart's key is at most `target`. It moves the cursor. */
  private restartsBy(index: number, target: Uint8Array, length: number): boolean {
    const { bytes, reader } = this;
    this.moveToRestart(index);
    const at = reader.position;
    if ((bytes[at] | bytes[at + 1] | bytes[at + 2]) < 0x80 && at + 3 + bytes[at + 1] <= reader.end) {
      return compareRanges(bytes, at + 3, bytes[at + 1], target, 0, length) <= 0;
    }
    this.readEntry();
    return compareRanges(this.bytes, this.suffixStart, this.keyLength - this.shared, target, 0, length) <= 0;
  }

  private moveToRestart(index: number): void {
    const { reader } = this;
    reader.position = readInt32(this.bytes, reader.end + 4 * index);
    if (reader.position < 0 || reader.position >= reader.end) throw corrupt('a restart lies outside its block');
  }

  private readEntry(): void {
    const { reader, bytes } = this;
    const at = reader.position;
    // The restart array follows the entries, so these three bytes exist.
    let shared = bytes[at];
    let suffixLength = bytes[at + 1];
    let valueField = bytes[at + 2];
    if ((shared | suffixLength | valueField) < 0x80) {
      reader.position = at + 3;
    } else {
      shared = reader.varint();
      suffixLength = reader.varint();
      valueField = reader.varint();
    }
    this.shared = shared;
    this.keyLength = shared + suffixLength;
    this.tombstone = valueField === 0;
    this.suffixStart = reader.skip(valueField === 0 ? suffixLength : suffixLength + valueField - 1);
    this.valueStart = this.suffixStart + suffixLength;
    this.valueEnd = reader.position;
  }
}
