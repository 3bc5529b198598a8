/** Buffers that queries borrow, so that a warm query allocates no typed array. */
import { lowestBit } from '../../encoding/bit-set.js';
import { Batch, WINDOW } from './matcher.js';

/** Gathers the batches of several clauses over one window. It is all zero between uses. */
export class Accumulator {
  private readonly present = new Int32Array(WINDOW >> 5);
  private readonly sums = new Float64Array(WINDOW);
  private readonly bests = new Float64Array(WINDOW);
  /** No slot outside these is in use. */
  private first = WINDOW;
  private last = -1;

  add({ docs, scores, size }: Batch, from: number): void {
    const { present, sums } = this;
    if (size > 0) this.cover(docs[0] - from, docs[size - 1] - from);
    let i = 0;
    for (; i + 4 <= size; i += 4) {
      const a = (docs[i] - from) & (WINDOW - 1);
      const b = (docs[i + 1] - from) & (WINDOW - 1);
      const c = (docs[i + 2] - from) & (WINDOW - 1);
      const d = (docs[i + 3] - from) & (WINDOW - 1);
      sums[a] += scores[i];
      sums[b] += scores[i + 1];
      sums[c] += scores[i + 2];
      sums[d] += scores[i + 3];
      present[a >> 5] |= 1 << a;
      present[b >> 5] |= 1 << b;
      present[c >> 5] |= 1 << c;
      present[d >> 5] |= 1 << d;
    }
    for (; i < size; i++) {
      const slot = (docs[i] - from) & (WINDOW - 1);
      present[slot >> 5] |= 1 << slot;
      sums[slot] += scores[i];
    }
  }

  /** Gives the window's document number `slot` a score, unless it has a higher one. */
  raise(slot: number, score: number): void {
    this.cover(slot, slot);
    this.present[slot >> 5] |= 1 << slot;
    if (score > this.sums[slot]) this.sums[slot] = score;
  }

  /** Also notes each document's best clause, for `drainMixed`. */
  addMixed(batch: Batch, from: number): void {
    this.add(batch, from);
    const { docs, scores, size } = batch;
    const { bests } = this;
    for (let i = 0; i < size; i++) {
      const slot = (docs[i] - from) & (WINDOW - 1);
      if (scores[i] > bests[slot]) bests[slot] = scores[i];
    }
  }

  /** Moves the documents whose sums are above `floor` to `out`, in order. */
  drain(from: number, floor: number, out: Batch): void {
    const { present, sums } = this;
    const { docs, scores } = out;
    let size = 0;
    for (let index = this.first >> 5, last = this.last >> 5; index <= last; index++) {
      let word = present[index];
      if (word === 0) continue;
      present[index] = 0;
      for (; word !== 0; word &= word - 1) {
        const slot = (index << 5) + lowestBit(word);
        const sum = sums[slot];
        sums[slot] = 0;
        if (sum <= floor) continue;
        docs[size] = from + slot;
        scores[size++] = sum;
      }
    }
    out.size = size;
    this.first = WINDOW;
    this.last = -1;
  }

  /** As `drain`, but a document scores its best clause and `rest` of the others. */
  drainMixed(from: number, rest: number, out: Batch): void {
    this.drain(from, -1, out);
    const { docs, scores, size } = out;
    for (let i = 0; i < size; i++) {
      const best = this.bests[docs[i] - from];
      scores[i] = best + rest * (scores[i] - best);
      this.bests[docs[i] - from] = 0;
    }
  }

  private cover(first: number, last: number): void {
    if (first < this.first) this.first = first;
    if (last > this.last) this.last = last;
  }
}

/** Buffers that are taken and given back in nested order, within one window. */
class Stack<T> {
  private readonly items: T[] = [];
  private depth = 0;

  constructor(private readonly make: () => T) {}

  take(): T {
    return (this.items[this.depth++] ??= this.make());
  }

  give(): void {
    this.depth--;
  }

  /** Drops whatever an exception left half used. */
  recover(): void {
    if (this.depth > 0) this.items.length = this.depth = 0;
  }
}

export const batches = new Stack(() => new Batch());
export const scoreBuffers = new Stack(() => new Float64Array(WINDOW + 1));
export const accumulators = new Stack(() => new Accumulator());

export function recoverScratch(): void {
  for (const stack of [batches, scoreBuffers, accumulators]) stack.recover();
}
