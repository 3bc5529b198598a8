/**
 * Joins sorted walks into one, and says which of them hold the current key. What a repeated key means is left to the
 * caller.
 */
import { compareRanges } from '../../encoding/bytes.js';

/** What merging needs of a `TableCursor`. */
export interface KeyCursor {
  readonly entry: { readonly key: Uint8Array; readonly keyLength: number };
  step(): boolean;
  load(): Promise<boolean>;
}

/** Walks several tables at once, one distinct key at a time. It is driven as a `TableCursor` is. */
export class MergingCursor<Cursor extends KeyCursor> {
  /** The indexes of the cursors that stand at the current key, in rising order. */
  readonly current: number[];
  /** The cursors that stand at later keys: a binary heap by key, then index. */
  private readonly heap: number[] = [];
  /** The cursors that could not step without a read. */
  private stalled: number[] = [];

  constructor(readonly cursors: readonly Cursor[]) {
    this.current = [...cursors.keys()];
  }

  step(): boolean {
    const { current, cursors } = this;
    // While one cursor is left, the heap has nothing to decide.
    if (current.length === 1 && this.heap.length === 0 && this.stalled.length === 0) {
      if (cursors[current[0]].step()) return true;
      this.stalled.push(current.pop()!);
    }
    while (current.length > 0) {
      const index = current.pop()!;
      if (cursors[index].step()) this.push(index);
      else this.stalled.push(index);
    }
    if (this.stalled.length > 0 || this.heap.length === 0) return false;
    do current.push(this.pop());
    while (this.heap.length > 0 && this.compareKeys(this.heap[0], current[0]) === 0);
    return true;
  }

  async load(): Promise<boolean> {
    const loaded = await Promise.all(this.stalled.map((index) => this.cursors[index].load()));
    this.stalled.forEach((index, i) => loaded[i] && this.push(index));
    this.stalled = [];
    return this.step();
  }

  private compareKeys(a: number, b: number): number {
    const first = this.cursors[a].entry;
    const second = this.cursors[b].entry;
    return compareRanges(first.key, 0, first.keyLength, second.key, 0, second.keyLength);
  }

  private precedes(a: number, b: number): boolean {
    return (this.compareKeys(a, b) || a - b) < 0;
  }

  private push(index: number): void {
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && this.precedes(index, heap[(at - 1) >> 1]); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = index;
  }

  private pop(): number {
    const { heap } = this;
    const first = heap[0];
    const moved = heap.pop()!;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && this.precedes(heap[child + 1], heap[child])) child++;
      if (this.precedes(moved, heap[child])) break;
      heap[at] = heap[child];
    }
    if (heap.length > 0) heap[at] = moved;
    return first;
  }
}
