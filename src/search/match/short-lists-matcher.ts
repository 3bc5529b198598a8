/**
 * The best score among many short lists, such as the rare words of a prefix. They are scored once, with one cursor,
 * into a single sorted list, so they cost their postings and not a cursor each in every window.
 */
import type { PostingList } from '../../postings/posting-list.js';
import { PostingsCursor } from '../../postings/postings-cursor.js';
import type { InlineTermInfo } from '../../postings/term-info.js';
import type { Segment } from '../../segment/read/segment.js';
import type { Extent } from '../../storage/paged-file.js';
import { Bytes, Steps, type Budget } from '../context/budget.js';
import type { WeightedList } from '../dictionary/found-words.js';
import { scoreOf } from '../rank/bm25.js';
import type { Round } from '../context/round.js';
import { NO_MATCH, type Batch, type Matcher } from './matcher.js';
import { Occurrences } from '../lists/occurrences.js';

const cursor = new PostingsCursor();
/** A score has 32 bits, and scores are in the order of their bits. */
const score = new Float32Array(1);
const scoreBits = new Int32Array(score.buffer);
const NO_SCORES = new Float32Array(0);

export class ShortListsMatcher implements Matcher {
  readonly cost: number;
  private readonly postings: Occurrences;
  private scores: Float32Array = NO_SCORES;
  private at = 0;

  /** Without `damping`, every match scores its list's weight. */
  constructor(
    private readonly segment: Segment,
    private readonly field: number,
    private readonly lists: readonly WeightedList[],
    private readonly damping: Float64Array | undefined,
    private readonly budget: Budget,
  ) {
    budget.hold(this.ownBytes);
    budget.spend(Steps.List + 2 * Steps.Block);
    this.cost = lists.reduce((sum, { info }) => sum + info.docFreq, 0);
    this.postings = new Occurrences(budget);
  }

  request(round: Round): void {
    round.run(() => {
      const { segment, field, budget, lists } = this;
      const extents = new Set<Extent>();
      let norms: Extent | undefined;
      const sources = lists.map(({ info }) => {
        budget.spend(Steps.Entry);
        if (info.kind === 'inline') return info;
        // A remote list is kept by itself, where a snippet finds it again.
        const list = lists.length > 1 && round.readsInPlace ? segment.shortList(info) : segment.list(info);
        if (this.damping) norms ??= segment.normsFor(info, field);
        extents.add(list.extent);
        if (!(round.readsInPlace && list.extent.ensure(list.start, list.end)))
          round.read(list.extent, list.start, list.end);
        return list;
      });
      if (norms) round.read(norms);
      for (const extent of norms ? extents.add(norms) : extents) budget.holdExtent(extent);
      budget.pace(Steps.List * extents.size);
      round.whenRead(segment.postings.file.name, () => {
        this.gather(sources, norms);
        for (const extent of extents) budget.freeExtent(extent);
      });
    });
  }

  requestFor(): void {
    // The first round has read everything.
  }

  candidates(): Int32Array {
    return this.postings.docs.subarray(0, this.postings.size);
  }

  rewind(): void {
    this.at = 0;
  }

  bound(from: number, to: number): number {
    const { postings, scores } = this;
    const { docs, size } = postings;
    let most = 0;
    let i = (this.at = postings.find(from, this.at));
    for (; i < size && docs[i] < to; i++) if (scores[i] > most) most = scores[i];
    this.budget.spend(Steps.Call + i - this.at);
    return most;
  }

  fill(from: number, to: number, floor: number, out: Batch): void {
    const { postings, scores } = this;
    const { docs, size } = postings;
    const first = postings.find(from, this.at);
    let kept = 0;
    let i = first;
    for (; i < size && docs[i] < to; i++) {
      out.docs[kept] = docs[i];
      out.scores[kept] = scores[i];
      kept += +(scores[i] > floor);
    }
    out.size = kept;
    this.at = i;
    this.budget.spend(Steps.Call + i - first);
  }

  probe(batch: Batch, probed: Float64Array): void {
    const { postings, scores } = this;
    this.budget.spend(Steps.Call + 2 * batch.size);
    for (let i = 0; i < batch.size; i++) {
      const at = (this.at = postings.find(batch.docs[i], this.at));
      probed[i] = at < postings.size && postings.docs[at] === batch.docs[i] ? scores[at] : NO_MATCH;
    }
  }

  release(): void {
    this.postings.release();
    this.budget.free(this.ownBytes);
  }

  private get ownBytes(): number {
    return Bytes.Entry * (1 + this.lists.length);
  }

  private gather(sources: readonly (PostingList | InlineTermInfo)[], norms: Extent | undefined): void {
    const { postings } = this;
    postings.reserve(this.cost);
    this.budget.spend(3 * this.cost + Steps.Block * sources.length);
    sources.forEach((source, i) => {
      const hasNorms = !('extent' in source) || source.info.carriesNorms;
      cursor.open(source, this.segment.docCount, hasNorms ? undefined : norms);
      this.pour(this.lists[i].weight);
    });
    cursor.close();
    postings.sortByDoc();
    // Each document keeps its best score.
    const { docs, values, size } = postings;
    let kept = 0;
    for (let i = 0; i < size; i++) {
      if (kept > 0 && docs[i] === docs[kept - 1]) {
        values[kept - 1] = Math.max(values[kept - 1], values[i]);
      } else {
        docs[kept] = docs[i];
        values[kept++] = values[i];
      }
    }
    postings.size = kept;
    this.scores = new Float32Array(values.buffer, values.byteOffset, kept);
  }

  private pour(weight: number): void {
    const { damping, postings } = this;
    const { docs, values } = postings;
    score[0] = weight;
    // Such a list is one block, and `gather` has made room for all.
    cursor.nextBlock();
    const extraFreqs = damping && cursor.decodeFreqs();
    const norms = damping && cursor.decodeNorms();
    for (let i = 0, at = postings.size; i < cursor.count; i++, at++) {
      if (damping) score[0] = scoreOf(weight, extraFreqs![i] + 1, damping[norms![i] & 255]);
      docs[at] = cursor.docs[i];
      values[at] = scoreBits[0];
    }
    postings.size += cursor.count;
  }
}
