/**
 * Scored postings that come in any order. Each is chained to the others of its bucket, a range of documents, and a bucket
 * knows its best score. So a bucket that cannot compete is never visited, and nothing is sorted but what a window keeps.
 */
import { Steps, type Budget } from '../context/budget.js';
import { NO_FLOOR, type Batch } from './matcher.js';
import { accumulators } from './scratch.js';

/** A bucket has its newest posting and its best score. A posting has the one before it, its score and its document. */
const enum At {
  Next,
  Score,
  Doc,
}
const BUCKET_SIZE = 2;
const POSTING_SIZE = 3;
/** A bucket has at least about this many postings, if they lie evenly. */
const POSTINGS_PER_BUCKET = 8;

export class ScoreBuckets {
  /** The buckets, and then the postings. So no posting is at 0, which ends a chain. */
  private readonly cells: Int32Array;
  /** The same memory. */
  private readonly scores: Float32Array;
  /** A document's bucket is its number without this many bits. */
  private readonly shift: number;
  private readonly firstPosting: number;
  private end: number;

  constructor(
    capacity: number,
    docCount: number,
    private readonly budget: Budget,
  ) {
    this.shift = 32 - Math.clz32(Math.min(docCount, (docCount * POSTINGS_PER_BUCKET) / capacity));
    this.end = this.firstPosting = BUCKET_SIZE * ((docCount >> this.shift) + 1);
    this.cells = new Int32Array(this.end + POSTING_SIZE * capacity);
    this.scores = new Float32Array(this.cells.buffer);
  }

  /** At most how many bytes that many postings take. */
  static bytesFor(capacity: number): number {
    return 4 * (POSTING_SIZE * capacity + BUCKET_SIZE * (1 + Math.ceil(capacity / POSTINGS_PER_BUCKET)));
  }

  /** The score has 32 bits. */
  add(doc: number, score: number): void {
    const { cells, scores, end } = this;
    const bucket = BUCKET_SIZE * (doc >> this.shift);
    const next = cells[bucket + At.Next];
    const best = scores[bucket + At.Score];
    cells[end + At.Next] = next;
    scores[end + At.Score] = score;
    cells[end + At.Doc] = doc;
    cells[bucket + At.Next] = end;
    if (score > best) scores[bucket + At.Score] = score;
    this.end = end + POSTING_SIZE;
  }

  /** Each document once, in rising order. */
  docs(): Int32Array {
    const { cells, firstPosting } = this;
    const docs = new Int32Array((this.end - firstPosting) / POSTING_SIZE);
    this.budget.spend(Steps.Call * docs.length);
    for (let i = 0; i < docs.length; i++) docs[i] = cells[firstPosting + POSTING_SIZE * i + At.Doc];
    return docs.sort().filter((doc, i) => i === 0 || doc !== docs[i - 1]);
  }

  /** The best score from `from` up to `to`, or 0. */
  best(from: number, to: number): number {
    const { cells, scores, shift } = this;
    let best = 0;
    let steps: number = Steps.Call;
    for (let bucket = from >> shift; bucket << shift < to; bucket++, steps++) {
      const top = scores[BUCKET_SIZE * bucket + At.Score];
      if (top <= best) continue;
      if (bucket << shift >= from && (bucket + 1) << shift <= to) {
        best = top;
        continue;
      }
      for (let at = cells[BUCKET_SIZE * bucket + At.Next]; at > 0; at = cells[at + At.Next], steps++) {
        const doc = cells[at + At.Doc];
        if (doc >= from && doc < to && scores[at + At.Score] > best) best = scores[at + At.Score];
      }
    }
    this.budget.spend(steps);
    return best;
  }

  /** Puts in `out` the documents of a window that score above `floor`, each with its best score. */
  fill(from: number, to: number, floor: number, out: Batch): void {
    const { cells, scores, shift } = this;
    const accumulator = accumulators.take();
    let steps: number = Steps.Call;
    for (let bucket = from >> shift; bucket << shift < to; bucket++, steps++) {
      if (scores[BUCKET_SIZE * bucket + At.Score] <= floor) continue;
      for (let at = cells[BUCKET_SIZE * bucket + At.Next]; at > 0; at = cells[at + At.Next], steps += 2) {
        const doc = cells[at + At.Doc];
        if (doc >= from && doc < to && scores[at + At.Score] > floor)
          accumulator.raise(doc - from, scores[at + At.Score]);
      }
    }
    accumulator.drain(from, NO_FLOOR, out);
    accumulators.give();
    this.budget.spend(steps + out.size);
  }
}
