/**
 * Matches the documents that have a value within a range, in whichever of two ways costs less.
 *
 * The dictionary lists exactly those documents, at a cost that follows the values in the range. The column answers for
 * any one document, at a cost that follows the documents asked about. So a narrow range leads a query from the
 * dictionary, and a wide one only checks in the column what a rarer clause proposes.
 */
import { DocValues } from '../../columns/block.js';
import type { Column } from '../../columns/column.js';
import { BLOCK_DOCS, BLOCK_SHIFT } from '../../columns/layout.js';
import { Mark, type Sieve } from '../../columns/sketch.js';
import { MISSING_BYTES } from '../../postings/postings-cursor.js';
import { PAGE_SIZE } from '../../storage/paged-file.js';
import { Steps, type Budget } from '../context/budget.js';
import type { Round } from '../context/round.js';
import { ColumnReader } from '../lists/column-reader.js';
import type { SegmentRange } from '../plan/segment-range.js';
import { NO_MATCH, WINDOW, type Batch, type Matcher } from './matcher.js';
import { scoreBuffers } from './scratch.js';
import { SetMatcher } from './set-matcher.js';

/** What a document costs in the column, and in a list that might lead in its place, in steps. */
const STEPS_PER_CHECK = 1.5;
const STEPS_PER_POSTING = 2;
/** What a round trip is worth, in bytes. */
const ROUND_BYTES = 8 << 10;

const enum Cover {
  None,
  Some,
  All,
}

/** The documents of a batch whose values must be read, their places in it, and their values. */
const unsureDocs = new Int32Array(WINDOW);
const unsurePlaces = new Int32Array(WINDOW);
const found = new DocValues(WINDOW);

export class RangeMatcher implements Matcher {
  readonly cost: number;
  sieve: Sieve | undefined = undefined;
  private readonly column: Column;
  private readonly reader: ColumnReader;
  /** Set once the dictionary has been chosen and read. */
  private listed: SetMatcher | undefined;
  /** The least and the greatest number or ordinal in the range. */
  private low = 0;
  private high = -1;

  constructor(
    private readonly range: SegmentRange,
    private readonly score: number,
    private readonly remote: boolean,
    private readonly budget: Budget,
  ) {
    this.column = range.column;
    this.reader = new ColumnReader(this.column.numbers, remote, budget);
    const { docCount } = this.column.numbers;
    // Another clause should lead if going through its postings is less work than finding these documents.
    this.cost = Math.ceil(Math.min(range.walkSteps, STEPS_PER_CHECK * docCount) / STEPS_PER_POSTING);
  }

  request(round: Round, candidates: number): void {
    const { range, column } = this;
    const { docCount } = column.numbers;
    const asked = Math.min(candidates, docCount);
    const columnBytes = Math.min(asked * PAGE_SIZE, column.info.blocks.length) + ROUND_BYTES;
    if (this.remote ? range.walkBytes < columnBytes : range.walkSteps < STEPS_PER_CHECK * asked) {
      round.add(range.walk().then((set) => (this.listed = new SetMatcher(set, docCount, this.score, this.budget))));
      return;
    }
    this.reader.requestDirectory(round);
    const bounds = range.bounds();
    const begin = (known: [number, number]): void => {
      [this.low, this.high] = known;
      this.sieve = column.numbers.sketch()?.between(...known);
      // With this many candidates, waiting to know them would save no bytes.
      const wantsAll = this.remote && asked * PAGE_SIZE >= column.info.blocks.length;
      if (wantsAll && column.numbers.directory.complete) this.requestFor(round, undefined);
    };
    if (Array.isArray(bounds)) begin(bounds);
    else round.add(bounds.then(begin));
  }

  requestFor(round: Round, docs: Int32Array | undefined): void {
    if (this.listed) return;
    const isNeeded = (block: number): boolean => this.coverOf(block) === Cover.Some;
    if (docs) return this.reader.request(round, docs, docs.length, isNeeded);
    for (let block = 0; block < this.column.numbers.blockCount; block++) {
      if (isNeeded(block)) this.reader.requestBlock(round, block);
    }
  }

  candidates(): Int32Array | undefined {
    return this.listed?.candidates();
  }

  rewind(): void {
    this.listed?.rewind();
  }

  bound(): number {
    return this.score;
  }

  fill(from: number, to: number, floor: number, out: Batch): void {
    if (this.listed) return this.listed.fill(from, to, floor, out);
    let size = 0;
    for (let doc = this.score > floor ? from : to; doc < to;) {
      const end = Math.min(to, (doc | (BLOCK_DOCS - 1)) + 1);
      if (this.coverOf(doc >> BLOCK_SHIFT) === Cover.None) doc = end;
      while (doc < end) out.docs[size++] = doc++;
    }
    out.size = size;
    this.budget.spend(size);
    if (this.sieve) out.sift(this.sieve);
    out.scores.fill(0, 0, out.size);
    const probed = scoreBuffers.take();
    this.probe(out, probed);
    out.keepWhere(probed, true);
    scoreBuffers.give();
  }

  probe(batch: Batch, scores: Float64Array): void {
    if (this.listed) return this.listed.probe(batch, scores);
    const { docs, size } = batch;
    const { score } = this;
    const { marks, low = 0, high = 0 } = this.sieve ?? {};
    this.budget.spend(Steps.Call + size);
    let unsure = 0;
    for (let i = 0, block = -1, cover = Cover.None; i < size; i++) {
      const doc = docs[i];
      const mark = marks ? marks[doc] : Mark.Unknown;
      scores[i] = mark > low && mark < high ? score : NO_MATCH;
      if (mark !== Mark.Unknown && mark !== low && mark !== high) continue;
      if (block !== doc >> BLOCK_SHIFT) cover = this.coverOf((block = doc >> BLOCK_SHIFT));
      if (cover === Cover.All) scores[i] = score;
      if (cover !== Cover.Some) continue;
      unsureDocs[unsure] = doc;
      unsurePlaces[unsure++] = i;
    }
    if (unsure === 0) return;
    if (!this.reader.has(unsureDocs, unsure)) throw MISSING_BYTES;
    this.reader.read(unsureDocs, found);
    for (let i = 0; i < unsure; i++) if (this.holds(i)) scores[unsurePlaces[i]] = score;
  }

  release(): void {
    this.reader.release();
  }

  /** How many of a block's documents are in the range, as far as the directory tells. */
  private coverOf(block: number): Cover {
    const { numbers } = this.column;
    const least = numbers.least(block);
    const greatest = numbers.greatest(block);
    if (numbers.isEmpty(block) || greatest < this.low || least > this.high) return Cover.None;
    return least >= this.low && greatest <= this.high && !numbers.hasGaps(block) ? Cover.All : Cover.Some;
  }

  /** Whether the document at this index of those read last has a value in the range. */
  private holds(index: number): boolean {
    const { starts, values } = found;
    const end = starts[index + 1];
    let at = starts[index];
    while (at < end && values[at] < this.low) at++;
    return at < end && values[at] <= this.high;
  }
}
