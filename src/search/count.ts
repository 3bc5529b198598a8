/** The calls that need all matches and no scores. Nothing is ranked, so no expansion is capped. */
import type { BitSet } from '../encoding/bit-set.js';
import { QUERY_OPTIONS, type Query, type QueryOptions } from '../query/query.js';
import type { Collector } from './collect/collector.js';
import { Counter, MatchSets } from './collect/counters.js';
import { Execution } from './collect/execution.js';
import { startBudget, type Budget } from './context/budget.js';
import type { Snapshot } from './context/snapshot.js';
import { SMALL_READ } from './lists/term-reader.js';
import type { PlanNode } from './plan/nodes.js';
import { Planner } from './plan/planner.js';

const OPTIONS = new Set<string>(QUERY_OPTIONS);

/** `lifted` is as `Planner.plan` takes it. */
export async function planUnranked(
  snapshot: Snapshot,
  query: Query,
  options: QueryOptions,
  budget: Budget,
  lifted?: readonly string[],
): Promise<PlanNode> {
  const planner = new Planner(snapshot, options, Infinity, budget);
  const plan = planner.plan(query, false, lifted);
  await planner.round.finish();
  return plan;
}

export async function collectUnranked(
  snapshot: Snapshot,
  query: Query,
  options: QueryOptions,
  budget: Budget,
  collectors: readonly Collector[],
  lifted?: readonly string[],
): Promise<void> {
  const plan = await planUnranked(snapshot, query, options, budget, lifted);
  await new Execution(snapshot, plan, collectors, budget, { scored: false, smallRead: SMALL_READ }).finish();
}

/** The exact number of matches. */
export async function count(snapshot: Snapshot, query: Query, options: QueryOptions): Promise<number> {
  const counter = new Counter();
  await collectUnranked(snapshot, query, options, startBudget(snapshot, options, OPTIONS), [counter]);
  return counter.count;
}

/** For each segment, the live documents that match. */
export async function findMatches(snapshot: Snapshot, query: Query, options: QueryOptions): Promise<BitSet[]> {
  const matches = new MatchSets(snapshot);
  await collectUnranked(snapshot, query, options, startBudget(snapshot, options, OPTIONS), [matches]);
  return matches.sets;
}
