/** Tells whether matching without scores is worth a second pass for those that are needed. */
import { isPhrase, mostFrequent, type PlanNode } from '../plan/nodes.js';

/** About how many matches a plan has, at most. A phrase counts for none, since its scores come with its matches. */
export function matchesToScore(node: PlanNode): number {
  if (node.kind === 'lifted') return matchesToScore(node.query);
  if (node.kind === 'text') return isPhrase(node) ? 0 : (node.open[0]?.docFreq ?? mostFrequent(node.slots[0].terms));
  if (node.kind !== 'bool') return 0;
  const required = node.must.map(matchesToScore);
  return required.length > 0
    ? required.reduce((a, b) => Math.min(a, b))
    : node.should.reduce((sum, each) => sum + matchesToScore(each), 0);
}
