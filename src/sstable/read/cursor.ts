/** The scan that merges and checks are built on, with no promise for each entry. iterator.ts wraps it for users. */
import { compareBytes, compareRanges, EMPTY } from '../../encoding/bytes.js';
import { locate } from '../../errors.js';
import { BlockCursor } from '../format/block.js';
import type { Table } from './table.js';

const MAX_READ_AHEAD = 64;

/**
 * Walks a table in key order, tombstones included, and waits only when a block is not at hand:
 *
 *     while (cursor.step() || (await cursor.load())) use(cursor.entry, cursor.value());
 */
export class TableCursor<T> {
  readonly entry = new BlockCursor();
  private done = false;
  /** The key to seek in the next block opened. */
  private target: Uint8Array | undefined;
  /** The number of that block, or -1 until it has been looked up. */
  private nextBlock = 0;
  /** Blocks read ahead, from number `aheadStart`. They are held here, since a small cache may not keep them. */
  private ahead: Uint8Array[] = [];
  private aheadStart = 0;
  private readAhead = 0;

  /** Covers the keys from `start` up to `end`. An `eager` cursor reads far ahead at once; others build up to it. */
  constructor(
    readonly table: Table<T>,
    private readonly start: Uint8Array = EMPTY,
    private readonly end?: Uint8Array,
    private readonly eager = false,
  ) {
    this.seek(start);
  }

  /** Makes the next entry the first whose key is at least `key`. */
  seek(key: Uint8Array): void {
    this.entry.close();
    this.target = key;
    this.nextBlock = -1;
    this.done = this.table.blockCount === 0;
    this.readAhead = this.eager ? MAX_READ_AHEAD : 1;
  }

  /** Moves to the next entry. False at the end, or if it must `load` first. */
  step(): boolean {
    const { entry, end } = this;
    if (this.done) return false;
    try {
      if (entry.next()) {
        // The key before was below the end, and this one is the same for as far as the end goes.
        if (end === undefined || entry.shared >= end.length) return true;
      } else if (!this.enterBlock()) return false;
    } catch (error) {
      throw locate(error, this.table.file.name);
    }
    this.done = end !== undefined && compareRanges(entry.key, 0, entry.keyLength, end, 0, end.length) >= 0;
    return !this.done;
  }

  /** Reads what `step` lacked, and steps. False at the end. */
  async load(): Promise<boolean> {
    const { table, end } = this;
    while (!this.done) {
      const [first, last] = await Promise.all([
        this.nextBlock < 0 ? table.blockNumber(this.target!) : this.nextBlock,
        end ? table.blockNumber(end) : table.blockCount - 1,
      ]);
      if (first > last) break;
      const count = Math.min(this.readAhead, last + 1 - first);
      this.ahead = await Promise.all(Array.from({ length: count }, (_, i) => table.loadBlock(first + i)));
      this.aheadStart = this.nextBlock = first;
      this.readAhead = Math.min(MAX_READ_AHEAD, this.readAhead * 2);
      if (this.step()) return true;
    }
    this.done = true;
    return false;
  }

  /** The bytes of the blocks that it has read ahead. */
  get heldBytes(): number {
    return this.ahead.reduce((sum, block) => sum + block.length, 0);
  }

  /** Whether the cursor's range has any key from `low` up to `high`. */
  overlaps(low: Uint8Array, high: Uint8Array | undefined): boolean {
    return (!this.end || compareBytes(low, this.end) < 0) && (!high || compareBytes(this.start, high) < 0);
  }

  value(): T {
    return this.table.locatedValueAt(this.entry);
  }

  /** A copy of the current key. */
  key(): Uint8Array {
    return this.entry.key.slice(0, this.entry.keyLength);
  }

  private enterBlock(): boolean {
    const { table, entry } = this;
    if (this.nextBlock < 0) this.nextBlock = table.peekBlockNumber(this.target!, this.target!.length);
    if (this.nextBlock < 0) return false;
    while (this.nextBlock < table.blockCount) {
      const block = this.ahead[this.nextBlock - this.aheadStart] ?? table.peekBlock(this.nextBlock);
      if (!block) return false;
      const { target } = this;
      this.target = undefined;
      this.nextBlock++;
      entry.open(block);
      if (target ? entry.seek(target, target.length) : entry.next()) return true;
    }
    this.done = true;
    return false;
  }
}
