/** Matches the documents that have all required clauses and no excluded one. */
import type { Sieve } from '../../columns/sketch.js';
import { Steps, type Budget } from '../context/budget.js';
import type { Round } from '../context/round.js';
import { NO_FLOOR, type Batch, type Matcher } from './matcher.js';
import { batches, scoreBuffers } from './scratch.js';
import { sortByCost } from './union-matcher.js';

/** The rarest required clause proposes documents, and all other clauses are only probed for those. */
export class ConjunctionMatcher implements Matcher {
  readonly cost: number;
  /** The clauses that score: the required ones from the rarest on, then the optional one. */
  private readonly scoring: Matcher[];
  private readonly all: Matcher[];
  private readonly bounds: number[];

  constructor(
    private readonly required: Matcher[],
    private readonly optional: Matcher | undefined,
    private readonly excluded: Matcher | undefined,
    private readonly budget: Budget,
  ) {
    this.cost = sortByCost(required)[0].cost;
    this.scoring = optional ? [...required, optional] : required;
    this.all = excluded ? [...this.scoring, excluded] : this.scoring;
    this.bounds = this.scoring.map(() => 0.5);
  }

  request(round: Round, candidates: number): void {
    const { all } = this;
    for (let i = 0; i < all.length; i++) all[i].request(round, i === 0 ? candidates : Math.min(candidates, this.cost));
  }

  requestFor(round: Round, docs: Int32Array | undefined): void {
    const [lead, ...others] = this.all;
    lead.requestFor(round, docs);
    round.run(() => {
      const proposed = docs ?? lead.candidates();
      for (const clause of others) clause.requestFor(round, proposed);
    });
  }

  candidates(): Int32Array | undefined {
    return this.required[0].candidates();
  }

  rewind(): void {
    for (const clause of this.all) clause.rewind();
  }

  bound(from: number, to: number): number {
    const { scoring, bounds } = this;
    let total = 0;
    this.budget.spend(Steps.Call * scoring.length);
    for (let i = 0; i < scoring.length; i++) total += bounds[i] = scoring[i].bound(from, to);
    return total;
  }

  fill(from: number, to: number, floor: number, out: Batch, given?: Sieve): void {
    const total = floor > 0 ? this.bound(from, to) : Infinity;
    out.size = 0;
    if (total <= floor) return;
    // What the lead must score for the others to lift a document past the floor.
    const needed = floor - total + this.bounds[0];
    let sieve = given;
    for (let i = 1; i < this.required.length; i++) sieve ??= this.required[i].sieve;
    this.required[0].fill(from, to, Math.max(NO_FLOOR, needed), out, sieve);
    if (sieve) out.sift(sieve);
    if (out.size > 0) this.refine(out, 1, needed);
  }

  probe(batch: Batch, scores: Float64Array): void {
    const { docs, size } = batch;
    const kept = batches.take();
    kept.docs.set(docs.subarray(0, size));
    kept.scores.fill(0, 0, (kept.size = size));
    this.refine(kept, 0, -Infinity);
    kept.scoresOf(docs, size, scores);
    batches.give();
  }

  /** Applies the clauses from number `first` on. Documents must score above `needed` so far to be worth a probe. */
  private refine(batch: Batch, first: number, needed: number): void {
    const { required, optional, excluded, bounds } = this;
    const probed = scoreBuffers.take();
    this.budget.spend(2 * batch.size);
    for (let i = first; i < required.length && batch.size > 0; i++) {
      required[i].probe(batch, probed);
      batch.keepWhere(probed, true);
      batch.keepAbove((needed += bounds[i]));
    }
    if (excluded && batch.size > 0) {
      excluded.probe(batch, probed);
      batch.keepWhere(probed, false);
    }
    if (optional && batch.size > 0) {
      optional.probe(batch, probed);
      batch.addOptional(probed);
    }
    scoreBuffers.give();
  }
}
