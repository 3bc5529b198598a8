/** One pass over a query's matches, for all of its collectors: leaves deleted documents out, and gives each its own. */
import { BLOCK_DOCS, BLOCK_SHIFT } from '../../columns/layout.js';
import type { Sieve } from '../../columns/sketch.js';
import type { Budget } from '../context/budget.js';
import type { Round } from '../context/round.js';
import type { Snapshot } from '../context/snapshot.js';
import type { Batch } from '../match/matcher.js';
import { batches } from '../match/scratch.js';
import type { Collector, Selective } from './collector.js';
import { Lane } from './lane.js';

/** The documents of a segment from `from` up to `to`. */
export interface Stretch {
  readonly segment: number;
  readonly from: number;
  readonly to: number;
}

/** Where rounds are slow, up to this many matches wait for their values. */
const MAX_BACKLOG = 1 << 20;
/** When blocks come best first, each round takes this many times the matches of the one before. */
const BACKLOG_GROWTH = 4;
/** The values of up to this many candidates are read along with what decides whether they match. */
const FEW_CANDIDATES = 64;

export class Pass {
  /** Whether any collector needs a column. */
  readonly readsColumns: boolean;
  /** Collectors that take the same matches share a lane, unless only some of them have to wait for values. */
  private readonly lanes: { readonly lane: Lane; readonly ignores: number }[] = [];
  private readonly selective: Selective | undefined;
  private backlogLimit: number;

  /** With `hasLifted`, batches say which lifted filter each match fails. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly collectors: readonly Collector[],
    private readonly hasLifted: boolean,
    budget: Budget,
  ) {
    const groups: Collector[][] = [];
    for (const collector of collectors) {
      const { columns, ignores = 0 } = collector;
      (groups[columns?.length ? 1 + ignores : 0] ??= []).push(collector);
    }
    groups.forEach((group, i) =>
      this.lanes.push({ lane: new Lane(snapshot, group, budget), ignores: Math.max(0, i - 1) }),
    );
    this.readsColumns = groups.length > 1;
    this.selective = collectors.length === 1 && 'canUse' in collectors[0] ? (collectors[0] as Selective) : undefined;
    this.backlogLimit = snapshot.remote ? MAX_BACKLOG : 1;
  }

  get floor(): number {
    let floor = Infinity;
    for (const collector of this.collectors) floor = Math.min(floor, collector.floor);
    return floor;
  }

  /** Whether `flush` must be awaited before more is accepted. */
  get isFull(): boolean {
    return this.readsColumns && this.backlog >= this.backlogLimit;
  }

  get backlog(): number {
    return this.lanes.reduce((sum, { lane }) => sum + lane.backlog, 0);
  }

  requestDirectories(round: Round, segment: number): void {
    for (const { lane } of this.lanes) lane.requestDirectories(round, segment);
  }

  /** `candidates` include all of the segment's matches. */
  requestFor(round: Round, segment: number, candidates: Int32Array | undefined): void {
    if (!candidates || candidates.length > FEW_CANDIDATES) return;
    for (const { lane } of this.lanes) lane.request(round, segment, candidates);
  }

  /** The first document from `from` on that a collector may have a use for, or one that is at least `to`. */
  firstUseful(segment: number, from: number, to: number): number {
    while (this.selective && from < to && !this.selective.canUse(segment, from >> BLOCK_SHIFT)) {
      from = ((from >> BLOCK_SHIFT) + 1) << BLOCK_SHIFT;
    }
    return from;
  }

  /** Whether blocks may be taken in the order of `bestFirst`. */
  get prefersOrder(): boolean {
    return this.selective?.prefersOrder ?? false;
  }

  /** These segments in stretches of `span` blocks, with the most promising first. */
  bestFirst(segments: readonly Stretch[], span: number): Stretch[] {
    const selective = this.selective!;
    if (this.snapshot.remote) this.backlogLimit = Math.min(MAX_BACKLOG, selective.wanted);
    const stretches: (Stretch & { rank: number })[] = [];
    for (const { segment, to: docCount } of segments) {
      for (let from = 0, to; from < docCount; from = to) {
        to = Math.min(docCount, from + span * BLOCK_DOCS);
        let rank = Infinity;
        for (let doc = from; doc < to; doc += BLOCK_DOCS)
          rank = Math.min(rank, selective.rankOf(segment, doc >> BLOCK_SHIFT));
        stretches.push({ segment, from, to, rank });
      }
    }
    return stretches.sort((a, b) => (a.rank < b.rank ? -1 : a.rank > b.rank ? 1 : 0));
  }

  /** Holds back documents that no collector has a use for. */
  sieveFor(segment: number): Sieve | undefined {
    return this.hasLifted ? undefined : this.selective?.sieveFor?.(segment);
  }

  accept(batch: Batch, segment: number): void {
    const { deleted } = this.snapshot.segments[segment];
    for (const { lane, ignores } of this.lanes) {
      if (!deleted && !this.hasLifted) {
        lane.accept(batch, segment);
        continue;
      }
      const { docs, scores, failed, size } = batch;
      const kept = batches.take();
      kept.size = 0;
      for (let i = 0; i < size; i++) {
        kept.docs[kept.size] = docs[i];
        kept.scores[kept.size] = scores[i];
        const passes = !this.hasLifted || failed[i] === 0 || failed[i] === ignores;
        kept.size += +(passes && !deleted?.has(docs[i]));
      }
      lane.accept(kept, segment);
      batches.give();
    }
  }

  async flush(): Promise<void> {
    if (this.snapshot.remote) this.backlogLimit = Math.min(MAX_BACKLOG, BACKLOG_GROWTH * this.backlog);
    await Promise.all(this.lanes.map(({ lane }) => (lane.backlog > 0 ? lane.flush() : undefined)));
  }
}
