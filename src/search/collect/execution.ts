/**
 * Runs a plan over all segments. It is synchronous for as long as the bytes are at hand and the budget's slice lasts:
 *
 *     for (let wait; (wait = execution.run()); ) await wait;
 *
 * The first round reads short lists whole and the skip data of long ones. If a matcher then misses a block, a second
 * round reads the blocks, positions and norms of the candidates that the short lists give. All segments share these
 * rounds, unless the query is so large that it must take them a few at a time to stay within its memory.
 */
import { blockCountOf } from '../../columns/layout.js';
import { corruptAt, locate } from '../../errors.js';
import { MISSING_BYTES } from '../../postings/postings-cursor.js';
import { SLICE, type Budget } from '../context/budget.js';
import { Round } from '../context/round.js';
import type { Snapshot } from '../context/snapshot.js';
import { CursorLoan } from '../lists/loan.js';
import { MatcherBuilder } from '../match/builder.js';
import { WINDOW, type Matcher } from '../match/matcher.js';
import { batches, recoverScratch } from '../match/scratch.js';
import type { PlanNode } from '../plan/nodes.js';
import type { Collector } from './collector.js';
import { TopDocs } from './top-docs.js';
import { Pass, type Stretch } from './pass.js';

export interface ExecutionOptions {
  readonly scored: boolean;
  /** See `TermReader.request`. */
  readonly smallRead: number;
  /** All that is to be gone through, in rising order. Default: all documents. */
  readonly only?: readonly Stretch[];
  /** Starts any other reads that should share the second round. */
  readonly alongside?: (segment: number, round: Round) => void;
}

/** Windows start small and double, so that the first hits raise the floor before much has been scored. */
const FIRST_WINDOW = 1 << 10;
/** A window cannot pause. So it is kept to what its lists can do in about a slice, and halved if it takes longer. */
const SMALLEST_WINDOW = 16;
const STEPS_PER_MATCH = 2;
/** Priming goes by whole windows. */
const MAX_PRIMED_LISTS = 64;
/** Going from block to block out of order pays if each has about this many matches for each list that must jump. */
const MATCHES_WORTH_A_JUMP = 4;
/** Where reads are quick, a jump takes in as many blocks as have about this many. */
const MATCHES_PER_LOCAL_JUMP = 512;

/** A segment whose matcher has been built. */
interface Started {
  matcher: Matcher | undefined;
  readonly loan: CursorLoan;
  /** The matcher must be rewound for any document before this. */
  reached: number;
  /** How many rounds it has been given after the first. */
  extraRounds: number;
}

export class Execution {
  private readonly pass: Pass;
  /** Set until the first segment starts, if the best scores are all that is asked for. */
  private top: TopDocs | undefined;
  private readonly started: Started[] = [];
  /** How many of `started` have been scheduled. */
  private scheduled = 0;
  /** What is to be gone through of those segments, and how far that has come. */
  private stretches: Stretch[] = [];
  private next = 0;
  private from = 0;
  private window = FIRST_WINDOW;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly plan: PlanNode,
    collectors: readonly Collector[],
    private readonly budget: Budget,
    private readonly options: ExecutionOptions,
  ) {
    this.pass = new Pass(snapshot, collectors, plan.kind === 'lifted', budget);
    this.top = collectors.length === 1 && collectors[0] instanceof TopDocs ? collectors[0] : undefined;
  }

  /** Undefined once it is done. */
  run(): Promise<unknown> | undefined {
    const { snapshot, budget, started, pass } = this;
    for (;;) {
      if (this.scheduled < started.length) this.schedule();
      for (; this.next < this.stretches.length; this.next++, this.from = 0) {
        const stretch = this.stretches[this.next];
        try {
          if (!this.scan(stretch)) return pass.isFull ? pass.flush() : budget.turn();
        } catch (error) {
          recoverScratch();
          if (error === MISSING_BYTES) return this.readMissing(stretch.segment);
          throw locate(error, snapshot.segments[stretch.segment].segment.postings.file.name);
        }
      }
      for (const each of started) {
        each.loan.end();
        each.matcher = undefined;
      }
      if (started.length === snapshot.segments.length)
        return pass.readsColumns && pass.backlog > 0 ? pass.flush() : undefined;
      const round = new Round(budget, snapshot.remote);
      this.startSegments(round);
      const wait = round.finish();
      if (wait) return wait;
    }
  }

  /** `run` to the end, for a caller that may as well wait. */
  async finish(): Promise<void> {
    for (let wait; (wait = this.run());) await wait;
  }

  private startSegments(round: Round): void {
    const { snapshot, budget, started, options, pass } = this;
    while (started.length < snapshot.segments.length && (started.length === this.scheduled || budget.hasRoom)) {
      if (budget.due) return round.run(() => this.startSegments(round));
      const segment = started.length;
      const loan = new CursorLoan(budget);
      const wanted = options.only?.filter((stretch) => stretch.segment === segment).length ?? Infinity;
      const builder = new MatcherBuilder(snapshot, segment, loan, options.smallRead);
      const matcher = wanted > 0 ? builder.build(this.plan, options.scored) : undefined;
      started.push({ matcher, loan, reached: Infinity, extraRounds: 0 });
      matcher?.request(round, wanted);
      if (matcher && pass.readsColumns) pass.requestDirectories(round, segment);
    }
  }

  /** Decides in which order the segments that have just been started are gone through. */
  private schedule(): void {
    const { snapshot, started, pass } = this;
    const { only } = this.options;
    const whole: Stretch[] = [];
    let [matches, jumps] = [0, 0];
    for (; this.scheduled < started.length; this.scheduled++) {
      const { matcher, loan } = started[this.scheduled];
      if (!matcher) continue;
      const { docCount } = snapshot.segments[this.scheduled].segment;
      whole.push(
        ...(only?.filter(({ segment }) => segment === this.scheduled) ?? [
          { segment: this.scheduled, from: 0, to: docCount },
        ]),
      );
      matches += matcher.cost;
      jumps += blockCountOf(docCount) * Math.max(1, loan.size);
    }
    const isWorthIt = pass.prefersOrder && matches >= MATCHES_WORTH_A_JUMP * jumps;
    const span = snapshot.remote ? 1 : Math.ceil((MATCHES_PER_LOCAL_JUMP * jumps) / matches);
    this.stretches = isWorthIt ? pass.bestFirst(whole, span) : whole;
    this.next = 0;
  }

  /** Goes on through a stretch. False if it must wait first. */
  private scan({ segment, from: start, to: end }: Stretch): boolean {
    const { pass, budget } = this;
    const current = this.started[segment];
    const matcher = current.matcher!;
    const lists = current.loan.size;
    const largest = Math.min(WINDOW, Math.max(FIRST_WINDOW >> 2, Math.floor(SLICE / (1 + lists))));
    if (this.top && lists < MAX_PRIMED_LISTS) this.prime(this.top, matcher, segment);
    if (this.from === 0 && lists > FIRST_WINDOW) this.window = 4 * SMALLEST_WINDOW;
    for (let from; (from = pass.firstUseful(segment, Math.max(start, this.from), end)) < end;) {
      if (budget.due || pass.isFull) return false;
      if (from < current.reached) matcher.rewind();
      const window = Math.min(largest, this.window);
      const to = Math.min(end, from + window);
      const { steps } = budget;
      const batch = batches.take();
      const sieve = pass.sieveFor(segment);
      matcher.fill(from, to, pass.floor, batch, sieve);
      if (sieve) batch.sift(sieve);
      if (batch.size > 0) pass.accept(batch, segment);
      batches.give();
      budget.spend(STEPS_PER_MATCH * batch.size);
      this.from = current.reached = to;
      this.window = budget.steps - steps > SLICE / 2 ? Math.max(SMALLEST_WINDOW, window >> 1) : 2 * window;
    }
    return true;
  }

  /** Raises the floor by the rarest clause's own best scores, so that frequent ones are passed over from the start. */
  private prime(top: TopDocs, matcher: Matcher, segment: number): void {
    const { snapshot, budget } = this;
    this.top = undefined;
    const part = matcher.cheapPart?.(top.size);
    if (!part || snapshot.remote) return;
    const sample = new TopDocs(snapshot, top.size, budget);
    const pass = new Pass(snapshot, [sample], false, budget);
    const { docCount } = snapshot.segments[segment].segment;
    const batch = batches.take();
    part.rewind();
    for (let from = 0; from < docCount && !budget.due; from += WINDOW) {
      part.fill(from, Math.min(docCount, from + WINDOW), sample.floor, batch);
      if (batch.size > 0) pass.accept(batch, segment);
    }
    batches.give();
    top.learnFrom(sample);
  }

  private readMissing(segment: number): Promise<unknown> {
    const { snapshot, started, pass } = this;
    const current = started[segment];
    const { name } = snapshot.segments[segment].segment.postings.file;
    const round = new Round(this.budget, snapshot.remote);
    for (const each of started) each.reached = Infinity;
    if (current.extraRounds === 2) throw corruptAt(name, 'a list points outside itself');
    // Should the plan of the second round fall short, a third reads the lists whole.
    if (current.extraRounds++ === 1) {
      current.loan.requestAll(round);
      return Promise.resolve(round.finish());
    }
    // Where rounds are slow, the segments still to come share this one.
    const toCome = snapshot.remote ? this.stretches.slice(this.next).map((stretch) => stretch.segment) : [segment];
    for (const index of new Set(toCome)) {
      const matcher = started[index].matcher!;
      started[index].extraRounds = 1;
      round.run(() => matcher.requestFor(round, undefined));
      if (snapshot.remote && pass.readsColumns) round.run(() => pass.requestFor(round, index, matcher.candidates()));
      this.options.alongside?.(index, round);
    }
    return Promise.resolve(round.finish());
  }
}
