/** Scores a document by the sum of several optional clauses. */
import type { Budget } from '../context/budget.js';
import { AnyMatcher } from './any-matcher.js';
import { NO_FLOOR, NO_MATCH, type Batch, type Matcher } from './matcher.js';
import { accumulators, scoreBuffers } from './scratch.js';

/** A clause is cheap if it has at most one in this many of the postings. */
const CHEAP_SHARE = 16;

/**
 * The sum of the clauses that match, by block-max MAXSCORE. In each window, the most frequent clauses whose bounds
 * together cannot pass the floor are not essential: a document that only they match cannot compete. The essential
 * ones are scored in full, and the others are only probed, for the documents that may still get there.
 */
export class UnionMatcher extends AnyMatcher {
  /** The indexes of the clauses that are not essential in the current window. */
  private readonly optional: number[] = [];
  private readonly essential: number[] = [];

  constructor(clauses: Matcher[], budget: Budget) {
    super(sortByCost(clauses).reverse(), budget);
  }

  cheapPart(count: number): Matcher | undefined {
    const rarest = this.clauses.findLast(({ cost }) => cost >= count);
    return rarest && rarest.cost * CHEAP_SHARE <= this.cost ? rarest : undefined;
  }

  bound(from: number, to: number): number {
    return this.measure(from, to);
  }

  fill(from: number, to: number, floor: number, out: Batch): void {
    const { clauses, bounds, optional, essential } = this;
    const total = floor > 0 ? this.measure(from, to) : Infinity;
    out.size = 0;
    if (total <= floor) return;
    let optionals = 0;
    let essentials = 0;
    let rest = 0;
    for (let i = 0; i < clauses.length; i++) {
      if (floor <= 0 || rest + bounds[i] > floor) {
        essential[essentials++] = i;
      } else if (bounds[i] > 0) {
        optional[optionals++] = i;
        rest += bounds[i];
      }
    }
    if (essentials === 1) clauses[essential[0]].fill(from, to, floor - rest, out);
    else this.sum(essentials, from, to, floor - total, floor - rest, out);
    if (optionals === 0) return;
    const probed = scoreBuffers.take();
    while (optionals > 0 && out.size > 0) {
      const index = optional[--optionals];
      clauses[index].probe(out, probed);
      out.addOptional(probed);
      rest -= bounds[index];
      if (optionals > 0) out.keepAbove(floor - rest);
    }
    scoreBuffers.give();
  }

  probe(batch: Batch, scores: Float64Array): void {
    const { size } = batch;
    const probed = scoreBuffers.take();
    scores.fill(NO_MATCH, 0, size);
    this.budget.spend(size * this.clauses.length);
    for (const clause of this.clauses) {
      clause.probe(batch, probed);
      for (let i = 0; i < size; i++) if (probed[i] >= 0) scores[i] = Math.max(scores[i], 0) + probed[i];
    }
    scoreBuffers.give();
  }

  /** Sums the essential clauses. Each may leave out what cannot compete even with all the others' bounds added. */
  private sum(essentials: number, from: number, to: number, slack: number, floor: number, out: Batch): void {
    const accumulator = accumulators.take();
    for (let i = 0; i < essentials; i++) {
      const index = this.essential[i];
      this.clauses[index].fill(from, to, Math.max(NO_FLOOR, slack + this.bounds[index]), out);
      accumulator.add(out, from);
    }
    accumulator.drain(from, floor, out);
    this.budget.spend(out.size + ((to - from) >> 7));
    accumulators.give();
  }
}

const FEW_CLAUSES = 32;

/** Sorts in place, the cheapest first. Most lists are short, and there insertion beats the built-in sort's start-up. */
export function sortByCost(clauses: Matcher[]): Matcher[] {
  if (clauses.length > FEW_CLAUSES) return clauses.sort((a, b) => a.cost - b.cost);
  for (let i = 1; i < clauses.length; i++) {
    const clause = clauses[i];
    let at = i;
    for (; at > 0 && clauses[at - 1].cost > clause.cost; at--) clauses[at] = clauses[at - 1];
    clauses[at] = clause;
  }
  return clauses;
}
