/** Walks the entries of a dictionary that lie within some edits of a word, by the outlines of its blocks. */
import type { EditDistance } from '../../analysis/edit-distance.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import { compareBytes, compareRanges } from '../../encoding/bytes.js';
import { locate } from '../../errors.js';
import { fieldStart, textEnd } from '../../segment/keys.js';
import type { Segment } from '../../segment/read/segment.js';
import { BlockCursor } from '../../sstable/format/block.js';
import { Steps, type Budget } from '../context/budget.js';
import { outlineOf, Sifter } from './outline.js';

const STEPS_PER_NODE = 4;
const KEY_SPACES = 8;
const UNKNOWN = -1;

/** It is driven as a `TableCursor` is, over keys of one space. */
export class NearCursor {
  readonly entry = new BlockCursor();
  /** The block to be sifted next is the one that holds this key, but not one before `next`. */
  private readonly target = new ByteWriter();
  private hasTarget = true;
  private next = 0;
  private last = UNKNOWN;
  /** Its runs are what is left to go through of the block before `next`. */
  private readonly sifter: Sifter;
  private runEnd = 0;
  /** The block that was read last. It is held here, since a small cache may not keep it. */
  private block: Uint8Array | undefined = undefined;
  private blockNumber = UNKNOWN;

  constructor(
    private readonly segment: Segment,
    private readonly start: Uint8Array,
    private readonly end: Uint8Array,
    private readonly edits: EditDistance,
    private readonly budget: Budget,
  ) {
    this.sifter = new Sifter(edits);
    this.target.raw(start);
    if (segment.terms.blockCount === 0) this.next = Infinity;
    else this.last = segment.terms.peekBlockNumber(end, end.length);
  }

  get heldBytes(): number {
    return this.block?.length ?? 0;
  }

  step(): boolean {
    try {
      do if (this.stepInRun()) return true;
      while (this.sifter.runs.length > 0 ? this.enterRun() : this.siftBlock());
      return false;
    } catch (error) {
      throw locate(error, this.segment.terms.file.name);
    }
  }

  async load(): Promise<boolean> {
    const { terms } = this.segment;
    do {
      if (this.sifter.runs.length === 0 && this.next !== Infinity) {
        const target = this.hasTarget ? terms.blockNumber(this.target.written()) : 0;
        const [number, last] = await Promise.all([target, this.last < 0 ? terms.blockNumber(this.end) : this.last]);
        this.last = last;
        this.reach(number);
      }
      const number = this.sifter.runs.length > 0 ? this.next - 1 : this.next;
      if (number > this.last) return false;
      this.block = await terms.loadBlock(number);
      this.blockNumber = number;
      this.budget.pace(Steps.Read);
      await this.budget.turn();
    } while (!this.step());
    return true;
  }

  /** Fetches in one round the blocks that the walk may visit: those that end after the first word worth trying. */
  prefetch(): Promise<void> {
    const { start, end, edits } = this;
    const worthTrying = new ByteWriter();
    return this.segment.terms.prefetch((low, high) => {
      if (compareBytes(low, end) >= 0 || (high && compareBytes(high, start) <= 0)) return false;
      if (!high || low[0] !== start[0] || edits.admits(low, 1, fieldStart(low, low.length) - 1)) return true;
      edits.writeNext(worthTrying.clear().byte(start[0]));
      return compareBytes(worthTrying.written(), high) < 0;
    });
  }

  private stepInRun(): boolean {
    const { entry, edits, start, end } = this;
    // A word that shares this many bytes with the one before it is refused as that was.
    let refusedBy = Infinity;
    while (entry.position < this.runEnd && entry.next()) {
      this.budget.spend(Steps.SkippedEntry);
      if (entry.shared >= refusedBy) continue;
      const { key, keyLength } = entry;
      const isAdmitted = edits.admits(key, 1, textEnd(key, keyLength));
      refusedBy = isAdmitted ? Infinity : edits.refusedEnd;
      if (!isAdmitted || !edits.matches || compareRanges(key, 0, keyLength, start, 0, start.length) < 0) continue;
      if (compareRanges(key, 0, keyLength, end, 0, end.length) < 0) return true;
    }
    this.runEnd = 0;
    return false;
  }

  private reach(number: number): void {
    this.next = Math.max(this.next, number);
    this.hasTarget = false;
  }

  private peekBlock(number: number): Uint8Array | undefined {
    return number === this.blockNumber ? this.block : this.segment.terms.peekBlock(number);
  }

  private enterRun(): boolean {
    const { entry } = this;
    const { runs } = this.sifter;
    const block = this.peekBlock(this.next - 1);
    if (!block) return false;
    if (block !== entry.bytes) entry.open(block);
    entry.moveTo(runs.pop()!);
    this.runEnd = runs.pop()!;
    this.budget.spend(Steps.Lookup);
    return true;
  }

  private siftBlock(): boolean {
    const { segment, target, sifter, budget } = this;
    const space = this.start[0];
    if (this.last === UNKNOWN || budget.due) return false;
    if (this.hasTarget) {
      const number = segment.terms.peekBlockNumber(target.bytes, target.length);
      if (number === UNKNOWN) return false;
      this.reach(number);
    }
    if (this.next > this.last) return false;
    const key = this.next * KEY_SPACES + space;
    let outline = segment.outlines.get(key);
    if (!outline) {
      const block = this.peekBlock(this.next);
      if (!block) return false;
      outline = segment.outlines.set(key, outlineOf(block, space));
      budget.pace(Steps.Read);
    }
    sifter.sift(outline);
    budget.spend(Steps.Lookup + STEPS_PER_NODE * sifter.visited);
    this.next++;
    this.hasTarget = sifter.isRefused;
    if (this.hasTarget) this.edits.writeNext(target.clear().byte(space));
    return true;
  }
}
