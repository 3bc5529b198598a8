/** Matches terms that stand side by side, or within a slop of that. */
import { lowestBit } from '../../encoding/bit-set.js';
import { Steps, type Budget } from '../context/budget.js';
import { scoreOf } from '../rank/bm25.js';
import type { Round } from '../context/round.js';
import { barFor, hopefuls, RUN } from './hopefuls.js';
import { MAX_CANDIDATES, NO_FLOOR, NO_MATCH, type Batch, type PhraseLike, type PhraseStats } from './matcher.js';
import { keepStarts, matchPhrase, type PhraseShape, type Positions } from './phrase-positions.js';
import type { Scoring } from './term-matcher.js';
import type { TermReader } from '../lists/term-reader.js';

/** Candidates are narrowed by this many of the rarest words. More would hardly make them fewer. */
const NARROWING_WORDS = 4;
const STEPS_PER_SEEK = 8;

/** Intersects a phrase's documents first, and reads positions only for those that hold every word and may compete. */
export class PhraseMatcher implements PhraseLike {
  readonly cost: number;
  /** The words from the rarest to the most frequent, and their offsets. The rarest reads the norms. */
  private readonly byRarity: TermReader[];
  private readonly offsets: number[];
  /** Whether the phrase is found by intersecting starts, and occurs no more often than its rarest word. */
  private readonly exact: boolean;

  constructor(
    private readonly words: readonly TermReader[],
    private readonly shape: PhraseShape,
    private readonly scoring: Scoring,
    private readonly budget: Budget,
  ) {
    budget.spend(words.length ** 2);
    const order = words.map((_, i) => i);
    for (let i = 1; i < order.length; i++) {
      for (let at = i; at > 0 && words[order[at - 1]].docFreq > words[i].docFreq; at--)
        [order[at], order[at - 1]] = [order[at - 1], i];
    }
    this.byRarity = order.map((i) => words[i]);
    this.offsets = order.map((i) => shape.offsets[i]);
    this.cost = this.byRarity[0].docFreq;
    this.exact = shape.slop === 0;
  }

  request(round: Round, candidates: number): void {
    const { byRarity, scoring } = this;
    for (let i = 0; i < byRarity.length; i++)
      byRarity[i].request(round, i === 0 ? candidates : Math.min(candidates, this.cost), scoring.smallRead);
  }

  requestFor(round: Round, docs: Int32Array | undefined): void {
    round.run(() => {
      const narrowed = this.narrow(docs);
      for (const reader of this.byRarity) reader.requestFor(round, narrowed);
    });
  }

  candidates(): Int32Array | undefined {
    return this.narrow(undefined);
  }

  rewind(): void {
    for (const reader of this.byRarity) reader.rewind();
  }

  bound(from: number, to: number): number {
    const { weight, bounding } = this.scoring;
    if (bounding === undefined) return weight;
    const ratio = this.byRarity[0].ratioBound(from, to, bounding);
    return Math.fround(weight * (this.shape.slop === 0 || ratio === 0 ? ratio : 1));
  }

  fill(from: number, to: number, floor: number, out: Batch): void {
    const lead = this.byRarity[0].postings;
    out.size = 0;
    this.budget.spend(Steps.Call);
    // A remote query has only the norms of the documents that hold every word.
    const prunes = floor > 0 && this.exact && this.scoring.damping !== undefined && lead.fieldNorms?.complete !== false;
    if (prunes) this.fillHopefuls(from, to, floor, out);
    else for (let doc = from; doc < to && (doc = lead.advance(doc)) < to;) doc = this.offer(doc, floor, out);
  }

  probe({ docs, size }: Batch, scores: Float64Array): void {
    for (let i = 0; i < size; i++)
      scores[i] = this.align(docs[i], 0) === docs[i] ? this.score(docs[i], NO_FLOOR) : NO_MATCH;
  }

  statsIn(doc: number): PhraseStats | undefined {
    const freq = this.align(doc, 0) === doc ? this.freq() : 0;
    return freq > 0 ? { freq, norm: this.byRarity[0].postings.norm(doc) & 255 } : undefined;
  }

  /** Tries only the documents in which the rarest word alone may score above `floor`. */
  private fillHopefuls(from: number, to: number, floor: number, out: Batch): void {
    const [reader] = this.byRarity;
    const { postings } = reader;
    const { docs } = postings;
    const { weight, damping, bounding } = this.scoring;
    const bar = barFor(weight, floor);
    for (let target = from; target < to; target = Math.max(target, postings.blockLast + 1)) {
      target = reader.skipBlocks(target, to, floor, weight, bounding!);
      if (target >= to || postings.advance(target) >= to) return;
      const end = postings.indexOf(to);
      const norms = postings.loadNorms();
      postings.decodeFreqs();
      this.budget.spend(2 * (end - postings.index));
      for (let start = postings.index; start < end; start += RUN) {
        let left = hopefuls(postings, norms, damping!, bar, start, Math.min(end, start + RUN));
        for (; left !== 0; left &= left - 1) {
          const doc = docs[(postings.index = start + lowestBit(left))];
          if (doc >= target && this.mayPass(doc, postings.freq(), floor)) target = this.offer(doc, floor, out);
        }
      }
      postings.index = end;
    }
  }

  /** Adds the rarest word's current document if it scores above `floor`, and returns the next one to try. */
  private offer(doc: number, floor: number, out: Batch): number {
    const next = this.align(doc, 1);
    if (next !== doc) return next;
    const score = this.score(doc, floor);
    if (score > floor && score >= 0) {
      out.docs[out.size] = doc;
      out.scores[out.size++] = score;
    }
    return doc + 1;
  }

  private mayPass(doc: number, freq: number, floor: number): boolean {
    const { weight, damping } = this.scoring;
    return scoreOf(weight, freq, damping![this.byRarity[0].postings.norm(doc) & 255]) > floor;
  }

  /** `doc` if the words from number `first` on all have it, and otherwise a later document to try. */
  private align(doc: number, first: number): number {
    const { byRarity } = this;
    let i = first;
    while (i < byRarity.length && byRarity[i].postings.seek(doc)) i++;
    this.budget.spend(STEPS_PER_SEEK * (i + 1 - first));
    return i < byRarity.length ? byRarity[i].postings.nextPossible(doc) : doc;
  }

  private score(doc: number, floor: number): number {
    const { weight, damping } = this.scoring;
    if (damping === undefined) return this.freq() > 0 ? weight : NO_MATCH;
    const { byRarity } = this;
    const lead = byRarity[0].postings;
    if (floor > 0 && this.exact) {
      let most = lead.freq();
      for (let i = 1; i < byRarity.length && most > 1; i++) most = Math.min(most, byRarity[i].postings.freq());
      if (!this.mayPass(doc, most, floor)) return NO_MATCH;
    }
    const freq = this.freq();
    return freq > 0 ? scoreOf(weight, freq, damping[lead.norm(doc) & 255]) : NO_MATCH;
  }

  private freq(): number {
    if (!this.exact) return this.looseFreq();
    const { byRarity, offsets } = this;
    const lead = byRarity[0].positions;
    let count = lead.read();
    let steps = count;
    for (let i = 1; i < byRarity.length && count > 0; i++) {
      const { positions } = byRarity[i];
      const positionCount = positions.read();
      steps += Steps.Call + count + positionCount;
      count = keepStarts(lead.values, count, positions.values, positionCount, offsets[i] - offsets[0]);
    }
    this.budget.spend(steps);
    return count;
  }

  private looseFreq(): number {
    const words = this.words.map(({ positions }): Positions => ({ count: positions.read(), values: positions.values }));
    // Each try at a match looks at every word, and moves at least one of them on.
    const tries = words.reduce((sum, { count }) => sum + count, 0);
    this.budget.spend(words.length * (Steps.Entry + tries));
    return matchPhrase(words, this.shape);
  }

  /** Of `docs`, or of all, those that hold the rarest words, as far as their lists are here. */
  private narrow(docs: Int32Array | undefined): Int32Array | undefined {
    if (!docs && this.cost > MAX_CANDIDATES) return undefined;
    for (const reader of this.byRarity.slice(0, NARROWING_WORDS)) {
      if (!reader.resident) break;
      this.budget.spend(STEPS_PER_SEEK * (docs?.length ?? 0));
      reader.rewind();
      docs = docs ? docs.filter((doc) => reader.postings.seek(doc)) : reader.docs();
    }
    return docs;
  }
}
