/** Scores a few matches that were found without their scores. */
import type { Collector } from '../collect/collector.js';
import { Execution } from '../collect/execution.js';
import type { Budget } from '../context/budget.js';
import type { Snapshot } from '../context/snapshot.js';
import { SMALL_READ } from '../lists/term-reader.js';
import { NO_FLOOR } from '../match/matcher.js';
import type { PlanNode } from '../plan/nodes.js';

/** `docs` match the plan, and count through the whole index. */
export async function scoresOf(
  snapshot: Snapshot,
  plan: PlanNode,
  docs: readonly number[],
  budget: Budget,
): Promise<number[]> {
  const { bases } = snapshot;
  const only = [...docs]
    .sort((a, b) => a - b)
    .map((doc) => {
      const segment = snapshot.segmentOf(doc);
      return { segment, from: doc - bases[segment], to: doc - bases[segment] + 1 };
    });
  const scores = new Map<number, number>();
  const collector: Collector = {
    floor: NO_FLOOR,
    collect: (match, segment) => void scores.set(bases[segment] + match.docs[0], match.scores[0]),
  };
  await new Execution(snapshot, plan, [collector], budget, { scored: true, smallRead: SMALL_READ, only }).finish();
  return docs.map((doc) => scores.get(doc)!);
}
