/** One query's hold on a column in one segment: which of its bytes to read, and the values of a batch of documents. */
import type { ColumnBlock, DocValues } from '../../columns/block.js';
import { BLOCK_SHIFT } from '../../columns/layout.js';
import type { NumberColumn } from '../../columns/number-column.js';
import type { Tally } from '../../columns/tally.js';
import { findFirst } from '../../encoding/sorted.js';
import { PAGE_SIZE } from '../../storage/paged-file.js';
import { Steps, type Budget } from '../context/budget.js';
import { located, type Round } from '../context/round.js';

/** A remote block is read in pieces only if they would come to less than one part in this many. */
const WORTH_SKIPPING = 3;

export class ColumnReader {
  /** The blocks that have been asked for. They are held here, since a small cache may not keep them. */
  private readonly held = new Map<number, ColumnBlock>();
  /** The documents that `has` was given last, block by block. An empty block is undefined. */
  private parts: { block: ColumnBlock | undefined; start: number; end: number }[] = [];

  constructor(
    readonly column: NumberColumn,
    private readonly remote: boolean,
    private readonly budget: Budget,
  ) {}

  requestDirectory(round: Round): void {
    round.read(this.column.directory);
  }

  /**
   * Reads what the first `size` of `docs` need, in the blocks that `wanted` admits. The directory must be here. Where a
   * block lists where each document's values start, that takes two rounds.
   */
  request(round: Round, docs: Int32Array, size: number, wanted?: (block: number) => boolean): void {
    for (let from = 0, to; from < size; from = to) {
      const number = docs[from] >> BLOCK_SHIFT;
      to = findFirst(docs, (number + 1) << BLOCK_SHIFT, from, size);
      const inBlock = docs.subarray(from, to);
      if (!this.column.isEmpty(number) && wanted?.(number) !== false)
        round.run(() => this.requestIn(round, number, inBlock));
    }
  }

  requestBlock(round: Round, number: number): void {
    round.run(() => round.read(this.hold(number).extent));
  }

  /** Whether the bytes are here that the first `size` of `docs` need. `read` and `tally` go on from there. */
  has(docs: Int32Array, size: number): boolean {
    const { column } = this;
    this.parts = [];
    for (let start = 0, end; start < size; start = end) {
      const number = docs[start] >> BLOCK_SHIFT;
      end = findFirst(docs, (number + 1) << BLOCK_SHIFT, start, size);
      const block = column.isEmpty(number) ? undefined : (this.held.get(number) ?? column.block(number));
      for (let i = start; block?.extent.complete === false && i < end; i++) if (block.missingFor(docs[i])) return false;
      this.parts.push({ block, start, end });
    }
    this.budget.spend(Steps.Call + size);
    return true;
  }

  /** Puts in `out` the values of the documents that `has` was given. */
  read(docs: Int32Array, out: DocValues): void {
    const sketch = this.column.keptSketch;
    for (const { block, start, end } of this.parts) {
      if (block) block.read(docs, start, end, out);
      else out.starts.fill(out.starts[start], start + 1, end + 1);
      this.budget.spend(out.starts[end] - out.starts[start]);
      if (sketch && block?.extent.complete) this.budget.pace(sketch.use(docs[start] >> BLOCK_SHIFT, block));
    }
  }

  /** Counts the ordinals of the documents that `has` was given. */
  tally(docs: Int32Array, tally: Tally): void {
    for (const { block, start, end } of this.parts) this.budget.spend(block?.tally(docs, start, end, tally) ?? 0);
  }

  release(): void {
    for (const { extent } of this.held.values()) this.budget.freeExtent(extent);
    this.held.clear();
  }

  private hold(number: number): ColumnBlock {
    let block = this.held.get(number);
    if (!block) {
      block = this.column.block(number);
      this.held.set(number, block);
      this.budget.holdExtent(block.extent);
      this.budget.spend(Steps.Block);
    }
    return block;
  }

  private requestIn(round: Round, number: number, docs: Int32Array): void {
    const block = this.hold(number);
    const { extent } = block;
    if (!this.remote || docs.length * PAGE_SIZE * WORTH_SKIPPING >= extent.length) return round.read(extent);
    const requestMissing = (): void => {
      for (const doc of docs) {
        const missing = block.missingFor(doc);
        if (missing) round.read(extent, ...missing);
      }
    };
    const place = this.column.file.file.name;
    located(place, requestMissing);
    round.afterwards(place, requestMissing);
  }
}
