/**
 * A query runs over one segment a window of documents at a time, as a tree of matchers that pass whole batches in
 * typed arrays. Each step is then a tight loop, with no call or object per posting between clauses.
 */
import { isHeldBack, type Sieve } from '../../columns/sketch.js';
import type { Budget } from '../context/budget.js';
import type { Round } from '../context/round.js';

/** The most documents that a window spans. */
export const WINDOW = 1 << 14;
/** What `probe` gives for a document that does not match. Scores are never negative. */
export const NO_MATCH = -1;
/** A floor that every match is above. */
export const NO_FLOOR = -1;

export const FAILS_SEVERAL = 255;

/** Past this many documents, listing them saves no read: they lie in nearly every block. */
export const MAX_CANDIDATES = 1 << 18;

/** The documents of several lists, each of which rises. A document may repeat. */
export function unionOfDocs(lists: readonly Int32Array[], budget: Budget): Int32Array {
  if (lists.length === 1) return lists[0];
  const docs = new Int32Array(lists.reduce((sum, list) => sum + list.length, 0));
  budget.spend(16 * docs.length);
  lists.reduce((at, list) => (docs.set(list, at), at + list.length), 0);
  return docs.sort();
}

/** Documents of one window in rising order, with their scores. */
export class Batch {
  readonly docs = new Int32Array(WINDOW + 1);
  readonly scores = new Float64Array(WINDOW + 1);
  /** Under lifted filters: the one that each document fails, counted from 1; or 0, or `FAILS_SEVERAL`. */
  readonly failed = new Uint8Array(WINDOW + 1);
  size = 0;

  /** Keeps the documents that score above `floor`. */
  keepAbove(floor: number): void {
    if (floor < 0) return;
    const { docs, scores, size } = this;
    let kept = 0;
    for (let i = 0; i < size; i++) {
      const score = scores[i];
      docs[kept] = docs[i];
      scores[kept] = score;
      kept += +(score > floor);
    }
    this.size = kept;
  }

  /** Keeps the documents that the sieve lets through. */
  sift({ marks, low, high }: Sieve): void {
    const { docs, scores, size } = this;
    let kept = 0;
    for (let i = 0; i < size; i++) {
      if (isHeldBack(marks[docs[i]], low, high)) continue;
      docs[kept] = docs[i];
      scores[kept++] = scores[i];
    }
    this.size = kept;
  }

  /** Puts in `out` the score here of each of the first `count` of `wanted`, which rise, or `NO_MATCH`. */
  scoresOf(wanted: Int32Array, count: number, out: Float64Array): void {
    const { docs, scores, size } = this;
    for (let i = 0, at = 0; i < count; i++) {
      while (at < size && docs[at] < wanted[i]) at++;
      out[i] = at < size && docs[at] === wanted[i] ? scores[at] : NO_MATCH;
    }
  }

  /** Adds the scores of an optional clause. */
  addOptional(probed: Float64Array): void {
    const { scores, size } = this;
    for (let i = 0; i < size; i++) if (probed[i] > 0) scores[i] += probed[i];
  }

  /** Keeps the documents that a clause matches and adds its scores, or keeps those that it does not. */
  keepWhere(probed: Float64Array, matches: boolean): void {
    const { docs, scores, size } = this;
    let kept = 0;
    for (let i = 0; i < size; i++) {
      if (probed[i] >= 0 !== matches) continue;
      docs[kept] = docs[i];
      scores[kept++] = matches ? scores[i] + probed[i] : scores[i];
    }
    this.size = kept;
  }
}

/** Windows come in rising order, until a `rewind`. Any call that runs may throw `MISSING_BYTES`. */
export interface Matcher {
  /** About how many postings it goes through to find its matches. The cheapest clause of a conjunction leads. */
  readonly cost: number;
  /** Lets all of its matches through, at far less cost than a probe. It is known after the first round. */
  readonly sieve?: Sieve;

  /**
   * Starts the first round of reads. If about `candidates` documents will be probed and that is few, a long list
   * reads only its skip data.
   */
  request(round: Round, candidates: number): void;
  /** Starts reading what is still missing to probe `docs`, or without them, to find all matches. */
  requestFor(round: Round, docs: Int32Array | undefined): void;
  /** Documents that include all matches, if they are few and listing them takes no read. It moves the matcher. */
  candidates(): Int32Array | undefined;
  /** Stands before the first document. It comes after the first round of reads, and before any of the following. */
  rewind(): void;

  /** A much cheaper clause of at least `count` matches, which all match here too and score no less. */
  cheapPart?(count: number): Matcher | undefined;

  /** No document from `from` up to `to` scores more. */
  bound(from: number, to: number): number;
  /**
   * Puts the window's matches in `out`. One that scores `floor` or less may be left out, or given too low a score. One
   * that `sieve` holds back may be left out.
   */
  fill(from: number, to: number, floor: number, out: Batch, sieve?: Sieve): void;
  /** Puts the score of each of the batch's documents, or `NO_MATCH`, in `scores`. */
  probe(batch: Batch, scores: Float64Array): void;
}

export interface PhraseStats {
  readonly freq: number;
  readonly norm: number;
}

export interface PhraseLike extends Matcher {
  /** How often the phrase occurs in `doc`, and the field's norm there. Undefined if it does not. */
  statsIn(doc: number): PhraseStats | undefined;
}
