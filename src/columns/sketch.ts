/**
 * A byte for each document of a column, which says about where its value lies between the least and the greatest. Ranges
 * and sorts rule out most documents by that mark, which is many times quicker than finding the value in its block.
 *
 * It is not stored. A block is marked once it has been read whole and used a few times.
 */
import { DocValues, type ColumnBlock } from './block.js';
import { BLOCK_DOCS, blockCountOf } from './layout.js';

/** From `Least` to `Greatest`, a greater value never has a smaller mark. */
export const enum Mark {
  /** The document has several values, or its block has not been marked. */
  Unknown,
  NoValue,
  Least,
  Greatest = 255,
}

/** Lets through the documents whose marks are unknown, or from `low` to `high`. */
export interface Sieve {
  readonly marks: Uint8Array;
  readonly low: number;
  readonly high: number;
}

/** Whether a sieve of `low` and `high` holds back a document with this mark. */
export function isHeldBack(mark: number, low: number, high: number): boolean {
  return (mark - low) >>> 0 > high - low && mark !== Mark.Unknown;
}

const USES_BEFORE_MARKING = 3;
/** In a larger block, documents have several values, which no mark can stand for. */
const MAX_MARKED_BYTES = 16 * BLOCK_DOCS;

const allDocs = Int32Array.from({ length: BLOCK_DOCS }, (_, doc) => doc);

export class Sketch {
  readonly marks: Uint8Array;
  private readonly uses: Uint8Array;
  private readonly scale: number;

  constructor(
    docCount: number,
    private readonly least: number,
    private readonly greatest: number,
  ) {
    this.marks = new Uint8Array(docCount);
    this.uses = new Uint8Array(blockCountOf(docCount));
    this.scale = (Mark.Greatest - Mark.Least) / (greatest - least);
  }

  /** Where the scale is 0 or infinite, all values have one mark. */
  markOf(value: number): number {
    return Mark.Least + (((Math.max(this.least, Math.min(this.greatest, value)) - this.least) * this.scale) | 0);
  }

  /** Lets through at least the documents that have a value from `low` to `high`. */
  between(low: number, high: number): Sieve {
    return { marks: this.marks, low: this.markOf(low), high: this.markOf(high) };
  }

  /** Notes the use of a block that is complete. Returns how many documents it has marked. */
  use(number: number, block: ColumnBlock): number {
    const { marks, uses } = this;
    if (block.extent.length > MAX_MARKED_BYTES) return 0;
    if (uses[number] === USES_BEFORE_MARKING || ++uses[number] < USES_BEFORE_MARKING) return 0;
    const base = number * BLOCK_DOCS;
    const count = Math.min(BLOCK_DOCS, marks.length - base);
    const found = new DocValues(count);
    block.read(allDocs, 0, count, found);
    const { starts, values } = found;
    for (let i = 0; i < count; i++) {
      const length = starts[i + 1] - starts[i];
      if (length < 2) marks[base + i] = length === 0 ? Mark.NoValue : this.markOf(values[starts[i]]);
    }
    return count;
  }
}
