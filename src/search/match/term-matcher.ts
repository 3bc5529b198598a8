/** Matches and scores one list, skipping the blocks that cannot compete. */
import { isHeldBack, type Sieve } from '../../columns/sketch.js';
import { lowestBit } from '../../encoding/bit-set.js';
import { Steps, type Budget } from '../context/budget.js';
import { scoreOf } from '../rank/bm25.js';
import type { Round } from '../context/round.js';
import { barFor, hopefuls, RUN } from './hopefuls.js';
import { MAX_CANDIDATES, NO_MATCH, type Batch, type Matcher } from './matcher.js';
import type { TermReader } from '../lists/term-reader.js';

/** How a clause scores. Without `damping`, every match scores `weight`. */
export interface Scoring {
  readonly weight: number;
  readonly damping: Float64Array | undefined;
  /** Gives scores that are no lower. A list keeps its bounds for one table, so this is always the field's own. */
  readonly bounding: Float64Array | undefined;
  /** See `TermReader.request`. */
  readonly smallRead: number;
}

export class TermMatcher implements Matcher {
  readonly cost: number;
  private readonly weight: number;
  private readonly damping: Float64Array | undefined;
  private readonly bounding: Float64Array | undefined;
  private readonly smallRead: number;

  constructor(
    private readonly reader: TermReader,
    { weight, damping, bounding, smallRead }: Scoring,
    private readonly budget: Budget,
  ) {
    this.cost = reader.docFreq;
    this.weight = weight;
    this.damping = damping;
    this.bounding = bounding;
    this.smallRead = smallRead;
  }

  request(round: Round, candidates: number): void {
    this.reader.request(round, candidates, this.smallRead);
  }

  requestFor(round: Round, docs: Int32Array | undefined): void {
    this.reader.requestFor(round, docs);
  }

  candidates(): Int32Array | undefined {
    return this.reader.resident && this.cost <= MAX_CANDIDATES ? this.reader.docs() : undefined;
  }

  rewind(): void {
    this.reader.rewind();
  }

  bound(from: number, to: number): number {
    const { bounding, weight } = this;
    return bounding === undefined ? weight : Math.fround(weight * this.reader.ratioBound(from, to, bounding));
  }

  fill(from: number, to: number, floor: number, out: Batch, sieve?: Sieve): void {
    const { postings } = this.reader;
    const { damping, bounding } = this;
    out.size = 0;
    this.budget.spend(Steps.Call);
    for (let target = from; target < to; target = postings.blockLast + 1) {
      if (floor > 0 && bounding !== undefined)
        target = this.reader.skipBlocks(target, to, floor, this.weight, bounding);
      if (target >= to || postings.advance(target) >= to) return;
      const { index } = postings;
      if (sieve !== undefined) this.siftBlock(to, floor, sieve, out);
      else if (damping === undefined) this.copyBlock(to, out);
      else this.scoreBlock(to, floor, damping, out);
      this.budget.spend(2 * (postings.index - index));
    }
  }

  probe({ docs, size }: Batch, scores: Float64Array): void {
    const { postings } = this.reader;
    const { weight, damping } = this;
    const { block } = postings;
    for (let i = 0; i < size; i++) {
      const doc = docs[i];
      if (!postings.seek(doc, damping === undefined)) scores[i] = NO_MATCH;
      else
        scores[i] =
          damping === undefined ? weight : scoreOf(weight, postings.freq(), damping[postings.norm(doc) & 255]);
    }
    this.budget.spend(Steps.Call + 4 * size + Steps.Block * Math.min(size, postings.block - block));
  }

  /** Appends the block's postings before `to` that score above `floor`. */
  private scoreBlock(to: number, floor: number, damping: Float64Array, out: Batch): void {
    const { postings } = this.reader;
    const { docs } = postings;
    const extraFreqs = postings.decodeFreqs();
    const fieldNorms = postings.loadNorms();
    const ownNorms = fieldNorms ? postings.norms : postings.decodeNorms();
    const { weight } = this;
    const bar = barFor(weight, floor);
    const { docs: outDocs, scores } = out;
    const end = postings.indexOf(to);
    if (floor < 0 && fieldNorms) this.scoreFours(end, fieldNorms, damping, out);
    let { size } = out;
    for (let start = postings.index; start < end; start += RUN) {
      let left = hopefuls(postings, fieldNorms, damping, bar, start, Math.min(end, start + RUN));
      for (; left !== 0; left &= left - 1) {
        const i = start + lowestBit(left);
        const norm = fieldNorms === undefined ? ownNorms[i] & 255 : fieldNorms[docs[i]];
        const score = scoreOf(weight, extraFreqs[i] + 1, damping[norm]);
        if (score <= floor) continue;
        outDocs[size] = docs[i];
        scores[size++] = score;
      }
    }
    postings.index = end;
    out.size = size;
  }

  /** Appends the block's postings up to number `end`, four at a time, and leaves the cursor at the last few. */
  private scoreFours(end: number, norms: Uint8Array, damping: Float64Array, out: Batch): void {
    const { postings } = this.reader;
    const { docs, extraFreqs } = postings;
    const { weight } = this;
    const { docs: outDocs, scores } = out;
    let { size } = out;
    let i = postings.index;
    for (; i + 4 <= end; i += 4, size += 4) {
      const a = scoreOf(weight, extraFreqs[i] + 1, damping[norms[docs[i]]]);
      const b = scoreOf(weight, extraFreqs[i + 1] + 1, damping[norms[docs[i + 1]]]);
      const c = scoreOf(weight, extraFreqs[i + 2] + 1, damping[norms[docs[i + 2]]]);
      const d = scoreOf(weight, extraFreqs[i + 3] + 1, damping[norms[docs[i + 3]]]);
      scores[size] = a;
      scores[size + 1] = b;
      scores[size + 2] = c;
      scores[size + 3] = d;
      outDocs[size] = docs[i];
      outDocs[size + 1] = docs[i + 1];
      outDocs[size + 2] = docs[i + 2];
      outDocs[size + 3] = docs[i + 3];
    }
    postings.index = i;
    out.size = size;
  }

  /** Appends the block's postings before `to` that the sieve lets through, and scores only those. */
  private siftBlock(to: number, floor: number, { marks, low, high }: Sieve, out: Batch): void {
    const { postings } = this.reader;
    const { docs } = postings;
    const { weight, damping } = this;
    let { size } = out;
    let i = postings.index;
    for (let doc = docs[i]; doc < to; doc = docs[++i]) {
      if (isHeldBack(marks[doc], low, high)) continue;
      postings.index = i;
      const score =
        damping === undefined
          ? weight
          : scoreOf(weight, postings.decodeFreqs()[i] + 1, damping[postings.norm(doc) & 255]);
      if (score <= floor) continue;
      out.docs[size] = doc;
      out.scores[size++] = score;
    }
    postings.index = i;
    out.size = size;
  }

  private copyBlock(to: number, out: Batch): void {
    const { postings } = this.reader;
    const { docs } = postings;
    let { size } = out;
    let i = postings.index;
    for (; docs[i] < to; i++) {
      out.docs[size] = docs[i];
      out.scores[size++] = this.weight;
    }
    postings.index = i;
    out.size = size;
  }
}
