/** Scores a document by the best of several clauses. */
import type { Budget } from '../context/budget.js';
import { AnyMatcher } from './any-matcher.js';
import { NO_FLOOR, NO_MATCH, type Batch, type Matcher } from './matcher.js';
import { accumulators, scoreBuffers } from './scratch.js';

/** The best clause that matches, and `rest` of each other: for a word's fields, and for a prefix's words. */
export class BestMatcher extends AnyMatcher {
  constructor(
    clauses: Matcher[],
    private readonly rest: number,
    budget: Budget,
  ) {
    super(clauses, budget);
  }

  bound(from: number, to: number): number {
    const total = this.measure(from, to);
    let best = 0;
    for (const bound of this.bounds) if (bound > best) best = bound;
    return best + this.rest * (total - best);
  }

  fill(from: number, to: number, floor: number, out: Batch): void {
    const { clauses, bounds, rest } = this;
    out.size = 0;
    if (floor > 0 && this.bound(from, to) <= floor) return;
    const total = floor > 0 ? this.measure(from, to) : Infinity;
    // Often only one clause has anything in the window, such as a word that is in no title.
    const only = floor > 0 ? bounds.indexOf(total) : -1;
    if (only >= 0) return clauses[only].fill(from, to, floor, out);
    const accumulator = accumulators.take();
    for (let i = 0; i < clauses.length; i++) {
      if (rest === 0 && floor > 0 && bounds[i] <= floor) continue;
      clauses[i].fill(from, to, rest === 0 ? floor : Math.max(NO_FLOOR, floor - total + bounds[i]), out);
      accumulator.addMixed(out, from);
      this.budget.spend(out.size);
    }
    accumulator.drainMixed(from, rest, out);
    this.budget.spend(out.size + ((to - from) >> 7));
    accumulators.give();
  }

  probe(batch: Batch, scores: Float64Array): void {
    const { size } = batch;
    const probed = scoreBuffers.take();
    const sums = scoreBuffers.take().fill(0, 0, size);
    scores.fill(NO_MATCH, 0, size);
    this.budget.spend(size * this.clauses.length);
    for (const clause of this.clauses) {
      clause.probe(batch, probed);
      for (let i = 0; i < size; i++) {
        if (probed[i] > scores[i]) scores[i] = probed[i];
        if (probed[i] > 0) sums[i] += probed[i];
      }
    }
    for (let i = 0; i < size; i++) if (scores[i] > 0) scores[i] += this.rest * (sums[i] - scores[i]);
    scoreBuffers.give();
    scoreBuffers.give();
  }
}
