/**
 * The best score among many short lists, such as the rare words of a prefix. They are scored once, with one cursor,
 * into one set of buckets, so they cost their postings and not a cursor each in every window.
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
import { NO_FLOOR, type Batch, type Matcher } from './matcher.js';
import { ScoreBuckets } from './score-buckets.js';
import { batches } from './scratch.js';

const cursor = new PostingsCursor();

export class ShortListsMatcher implements Matcher {
  readonly cost: number;
  /** Made by the first round. */
  private buckets: ScoreBuckets | undefined = undefined;
  private held = 0;

  /** Without `damping`, every match scores its list's weight. */
  constructor(
    private readonly segment: Segment,
    private readonly field: number,
    private readonly lists: readonly WeightedList[],
    private readonly damping: Float64Array | undefined,
    private readonly budget: Budget,
  ) {
    budget.hold((this.held = Bytes.Entry * (2 + lists.length)));
    budget.spend(Steps.List + 2 * Steps.Block);
    this.cost = lists.reduce((sum, { info }) => sum + info.docFreq, 0);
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

  candidates(): Int32Array | undefined {
    return this.buckets?.docs();
  }

  rewind(): void {
    // Any window can be asked for at any time.
  }

  bound(from: number, to: number): number {
    return this.buckets!.best(from, to);
  }

  fill(from: number, to: number, floor: number, out: Batch): void {
    this.buckets!.fill(from, to, floor, out);
  }

  probe({ docs, size }: Batch, probed: Float64Array): void {
    if (size === 0) return;
    const own = batches.take();
    this.fill(docs[0], docs[size - 1] + 1, NO_FLOOR, own);
    own.scoresOf(docs, size, probed);
    batches.give();
    this.budget.spend(2 * size);
  }

  release(): void {
    this.buckets = undefined;
    this.budget.free(this.held);
  }

  private gather(sources: readonly (PostingList | InlineTermInfo)[], norms: Extent | undefined): void {
    const { budget, cost, segment } = this;
    this.held += budget.holdList(ScoreBuckets.bytesFor(cost));
    budget.spend(6 * cost + Steps.Block * (1 + sources.length));
    const buckets = (this.buckets = new ScoreBuckets(cost, segment.docCount, budget));
    sources.forEach((source, i) => {
      const hasNorms = !('extent' in source) || source.info.carriesNorms;
      cursor.open(source, segment.docCount, hasNorms ? undefined : norms);
      this.pour(this.lists[i].weight, buckets);
    });
    cursor.close();
  }

  private pour(weight: number, buckets: ScoreBuckets): void {
    const { damping } = this;
    // Such a list is one block.
    cursor.nextBlock();
    const { docs, count } = cursor;
    if (damping === undefined) {
      for (let i = 0; i < count; i++) buckets.add(docs[i], weight);
      return;
    }
    const extraFreqs = cursor.decodeFreqs();
    const norms = cursor.decodeNorms();
    for (let i = 0; i < count; i++) buckets.add(docs[i], scoreOf(weight, extraFreqs[i] + 1, damping[norms[i] & 255]));
  }
}
