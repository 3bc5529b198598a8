/** The first matches in any order, after a cursor if there is one. It passes over blocks that cannot compete. */
import type { DocValues } from '../../columns/block.js';
import { BLOCK_SHIFT } from '../../columns/layout.js';
import type { NumberColumn } from '../../columns/number-column.js';
import type { Sieve } from '../../columns/sketch.js';
import type { ColumnUse, Matches, Selective } from '../collect/collector.js';
import { JUST_BELOW, type Ranking } from '../collect/top-docs.js';
import { Bytes, type Budget } from '../context/budget.js';
import type { Snapshot } from '../context/snapshot.js';
import { NO_FLOOR } from '../match/matcher.js';
import type { Order } from './order.js';
import { comparePlaced, keyOf, MISSING, Rows, type KeyValue, type Placed } from './rows.js';

const STEPS_PER_LEVEL = 4;

export class SortedDocs implements Selective {
  floor = NO_FLOOR;
  readonly columns: readonly ColumnUse[];
  readonly prefersOrder: boolean;
  /** For each segment, the column of the first key. */
  private readonly firstColumns: (NumberColumn | undefined)[];
  private readonly rows: Rows;
  /** Heaps of rows with the worst at the root: one for each segment if any key is a text, and otherwise one. */
  private readonly heaps: number[][] = [];
  private readonly bySegment: boolean;
  /** For each segment, the row after which its hits come. */
  private cursors: readonly number[] = [];
  private spare: number;
  /** Documents before this one are known to lie before the cursor. */
  private firstDoc = 0;
  private readonly greatestFactor: number;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly order: Order,
    readonly wanted: number,
    private readonly budget: Budget,
  ) {
    const { keys, boostBy } = order;
    this.columns = order.columns;
    const [{ field }] = keys;
    this.prefersOrder = field !== undefined;
    this.firstColumns = snapshot.segments.map((_, i) => field && snapshot.column(field, i)?.ranks);
    this.bySegment = keys.some(({ isText }) => isText);
    this.rows = new Rows(snapshot, order);
    this.spare = this.rows.create();
    const factors = snapshot.segments.map((_, i) => (boostBy && snapshot.column(boostBy, i)?.info.greatest) ?? 1);
    this.greatestFactor = factors.reduce((a, b) => Math.max(a, b), 1);
  }

  /** `scoresAlike` says that all matches have one score, so that by score they come in the order of their documents. */
  async startAfter(cursor: Placed, scoresAlike: boolean): Promise<void> {
    this.cursors = await Promise.all(this.snapshot.segments.map((_, segment) => this.rows.locate(cursor, segment)));
    if (scoresAlike && this.columns.length === 0) this.firstDoc = cursor.doc;
  }

  rankOf(segment: number, block: number): number {
    return this.boundOf(segment, block, true);
  }

  canUse(segment: number, block: number): boolean {
    const start = this.snapshot.bases[segment] + (block << BLOCK_SHIFT);
    if (!this.prefersOrder) return start + (1 << BLOCK_SHIFT) > this.firstDoc;
    const { rows } = this;
    const { cells, width } = rows;
    const [cursor, heap] = [this.cursors[segment], this.heapOf(segment)];
    const tiesGoByDoc = this.order.keys.length === 1;
    if (cursor !== undefined) {
      const last = this.boundOf(segment, block, false);
      const endsBefore = tiesGoByDoc && start + (1 << BLOCK_SHIFT) <= rows.doc(cursor);
      if (last < cells[cursor * width] || (last === cells[cursor * width] && endsBefore)) return false;
    }
    if (heap.length < this.wanted) return true;
    const first = this.boundOf(segment, block, true);
    const worst = this.worstOf(heap);
    return first < worst || (first === worst && !(tiesGoByDoc && start > rows.doc(heap[0])));
  }

  sieveFor(segment: number): Sieve | undefined {
    const worst = this.worstOf(this.heapOf(segment));
    const sketch = worst === MISSING ? undefined : this.firstColumns[segment]?.sketch();
    return this.order.keys[0].descending ? sketch?.between(-worst, Infinity) : sketch?.between(-Infinity, worst);
  }

  collect(matches: Matches, segment: number, values: readonly DocValues[]): void {
    const { rows, wanted } = this;
    const { column, descending } = this.order.keys[0];
    const [cursor, heap] = [this.cursors[segment], this.heapOf(segment)];
    let worst = this.worstOf(heap);
    let tried = 0;
    for (let i = 0; i < matches.size; i++) {
      if (column >= 0 && keyOf(values[column], i, descending) > worst) continue;
      const row = this.spare;
      tried++;
      rows.set(row, matches, i, segment, values);
      if (cursor !== undefined && !rows.precedes(cursor, row)) continue;
      if (heap.length < wanted) this.push(heap, row);
      else if (rows.precedes(row, heap[0])) this.replaceWorst(heap, row);
      worst = this.worstOf(heap);
    }
    this.budget.spend(tried * rows.width);
    if (column < 0 && worst < 0) {
      const ties = this.order.keys.length > 1 || this.order.boostBy !== undefined;
      this.floor = Math.max(this.floor, ties ? (-worst / this.greatestFactor) * JUST_BELOW : -worst);
    }
  }

  async finish(): Promise<Ranking> {
    const { rows, budget } = this;
    const sorted: [segment: number, rows: number[]][] = [];
    for (const [segment, heap] of this.heaps.entries()) {
      if (!heap?.length) continue;
      for (let end = heap.length - 1; end > 0; end--) {
        if (budget.due) await budget.turn();
        const last = heap[end];
        heap[end] = heap[0];
        this.sink(heap, last, end);
      }
      sorted.push([segment, heap]);
    }
    if (sorted.length === 1) {
      const [[segment, order]] = sorted;
      const keysAt = async (rank: number): Promise<KeyValue[]> => (await rows.place([order[rank]], segment))[0].keys;
      return { docs: order.map((row) => rows.doc(row)), scores: order.map((row) => rows.score(row)), keysAt };
    }
    const placed = (await Promise.all(sorted.map(([segment, order]) => rows.place(order, segment)))).flat();
    placed.sort((a, b) => comparePlaced(this.order.keys, a, b)).splice(this.wanted);
    return {
      docs: placed.map(({ doc }) => doc),
      scores: placed.map(({ score }) => score),
      keysAt: (rank) => placed[rank].keys,
    };
  }

  private heapOf(segment: number): number[] {
    return (this.heaps[this.bySegment ? segment : 0] ??= []);
  }

  /** No hit's first key lies after this. */
  private worstOf(heap: readonly number[]): number {
    return heap.length < this.wanted ? MISSING : this.rows.cells[heap[0] * this.rows.width];
  }

  /** No first key of the block lies before this, or with `first` false, after it. */
  private boundOf(segment: number, block: number, first: boolean): number {
    const { descending } = this.order.keys[0];
    const column = this.firstColumns[segment];
    if (!column || (first ? column.isEmpty(block) : column.hasGaps(block))) return MISSING;
    const value = first === descending ? column.greatest(block) : column.least(block);
    return descending ? -value : value;
  }

  private push(heap: number[], row: number): void {
    const { rows, budget } = this;
    let at = heap.length;
    for (; at > 0 && rows.precedes(heap[(at - 1) >> 1], row); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = row;
    this.spare = rows.create();
    budget.spendOnResults(STEPS_PER_LEVEL * (32 - Math.clz32(heap.length)));
    if (budget.limitsResults) budget.hold(Bytes.Reference * (rows.width + 1));
  }

  private replaceWorst(heap: number[], row: number): void {
    this.spare = heap[0];
    this.sink(heap, row, heap.length);
  }

  /** Replaces the root of the heap's first `length` rows. */
  private sink(heap: number[], row: number, length: number): void {
    const { rows } = this;
    let at = 0;
    for (let child = 1; child < length; at = child, child = 2 * at + 1) {
      if (child + 1 < length && rows.precedes(heap[child], heap[child + 1])) child++;
      if (!rows.precedes(row, heap[child])) break;
      heap[at] = heap[child];
    }
    heap[at] = row;
    this.budget.spendOnResults(STEPS_PER_LEVEL * (32 - Math.clz32(length)));
  }
}
