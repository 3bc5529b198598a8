/** A query after analysis, with its terms looked up. It is the same for every segment. */
import type { DocSet } from '../lists/doc-set.js';
import type { Expansion, FoundWords } from '../dictionary/found-words.js';
import type { Choices } from '../lists/choices.js';
import { COMPLETED_WORD, FUNCTION_WORD, idf } from '../rank/bm25.js';
import type { Snapshot, Target } from '../context/snapshot.js';
import type { SegmentRange } from './segment-range.js';
import type { Term } from '../dictionary/terms.js';

/** One token of a word or phrase. */
export interface Slot {
  readonly word: string;
  /** Its position, counted from the first token's. */
  readonly offset: number;
  /** The term of the word. */
  readonly text: string;
  /** One for each target, unless the target is known to lack it. */
  readonly terms: readonly (Term | undefined)[];
  readonly isVariant?: boolean;
}

/** The words that a prefix or fuzzy word stands for. It is filled in by the time the plan's round is done. */
export interface Alternatives {
  readonly word: string;
  readonly offset: number;
  /** The typed word's own term, where that matches too. */
  readonly whole: Slot | undefined;
  /** Undefined in a phrase that is not ranked, where there may be too many to keep. */
  found: FoundWords | undefined;
  /** That of the most frequent, in the field where it is most frequent. */
  docFreq: number;
  /** In a phrase: for each target and then each segment, where the words occur. It has gaps where none does. */
  readonly choices: Choices[][];
}

/** All that a prefix or fuzzy word stands for. */
export function expansionsOf({ whole, found }: Alternatives): readonly Expansion[] {
  if (!whole || !found) return found?.best ?? [];
  const { word, terms } = whole;
  return [{ word, isTerm: true, edits: 0, closeness: COMPLETED_WORD, docFreq: 0, terms }, ...found.best];
}

/** A word, a prefix or a fuzzy word; or a phrase of those. */
export interface TextNode {
  readonly kind: 'text';
  readonly boost: number;
  readonly targets: readonly Target[];
  readonly slots: readonly Slot[];
  readonly open: readonly Alternatives[];
  readonly slop: number;
  /** How many edits the words of `open` may take in all. */
  readonly maxEdits: number;
  /** In place of the weight that its words' rarity gives it. */
  readonly weight?: number;
  /** It scores only where the field has the length of this norm. */
  readonly onlyNorm?: number;
  /** For a clause that only adds to the scores of others, what it rewards. */
  readonly preference?: string;
}

/** Documents that all have one score. */
export interface SetNode {
  readonly kind: 'set';
  readonly boost: number;
  readonly label: string;
  /** For each segment that has any. */
  readonly sets: readonly (DocSet | undefined)[];
  /** In place of a set, for each segment in which a range may use a column. */
  readonly ranges?: readonly (SegmentRange | undefined)[];
}

export interface BoolNode {
  readonly kind: 'bool';
  readonly must: readonly PlanNode[];
  readonly should: readonly PlanNode[];
  readonly not: readonly PlanNode[];
  readonly filter: readonly PlanNode[];
  /** Whether only the best of `should` counts. */
  readonly takesBest?: boolean;
  /** See `withBonuses`. */
  readonly shares?: readonly number[];
}

export interface AllNode {
  readonly kind: 'all';
  readonly boost: number;
  readonly label?: string;
}

/** A query, and filters that its hits must pass but that some facets leave out. It is only ever the root. */
export interface LiftedNode {
  readonly kind: 'lifted';
  readonly query: PlanNode;
  readonly filters: readonly PlanNode[];
}

export type PlanNode = TextNode | SetNode | BoolNode | AllNode | LiftedNode;

const NONE: readonly PlanNode[] = [];

export function anyOf(should: readonly PlanNode[]): PlanNode {
  return should.length === 1 ? should[0] : { kind: 'bool', must: NONE, should, not: NONE, filter: NONE };
}

export function bestOf(should: readonly PlanNode[]): PlanNode {
  return should.length === 1
    ? should[0]
    : { kind: 'bool', must: NONE, should, not: NONE, filter: NONE, takesBest: true };
}

export function allOf(must: readonly PlanNode[], filter: readonly PlanNode[]): PlanNode {
  return must.length === 1 && filter.length === 0 ? must[0] : { kind: 'bool', must, should: NONE, not: NONE, filter };
}

/** The documents that match all of some clauses, with one score. */
export function flat(nodes: readonly PlanNode[], score: number, label: string): PlanNode {
  return allOf([{ kind: 'all', boost: score, label }], nodes);
}

/** The matches of a clause, to whose scores others may add. */
export function withOptional(node: PlanNode, should: readonly PlanNode[]): PlanNode {
  return should.length === 0 ? node : { kind: 'bool', must: [node], should, not: NONE, filter: NONE };
}

export interface BonusNode {
  readonly node: PlanNode;
  /** In no document does it score more than this share of what it is added to. */
  readonly share: number;
}

/** As `withOptional`, but each is tried, in this order, only where its share may decide. */
export function withBonuses(node: PlanNode, bonuses: readonly BonusNode[]): PlanNode {
  if (bonuses.length === 0) return node;
  const [should, shares] = [bonuses.map((each) => each.node), bonuses.map((each) => each.share)];
  return { kind: 'bool', must: [node], should, not: NONE, filter: NONE, shares };
}

/** A clause with a given weight. It names each member, since a spread that adds one is many times slower. */
export function weighted(node: TextNode, weight: number, preference?: string, onlyNorm?: number): TextNode {
  const { kind, boost, targets, slots, open, slop, maxEdits } = node;
  return { kind, boost, targets, slots, open, slop, maxEdits, weight, preference, onlyNorm };
}

/** A clause with all of its scores multiplied. */
export function boosted(node: PlanNode, factor: number): PlanNode {
  if (factor === 1 || node.kind === 'lifted') return node;
  if (node.kind !== 'bool') return { ...node, boost: node.boost * factor };
  const each = (nodes: readonly PlanNode[]): PlanNode[] => nodes.map((inner) => boosted(inner, factor));
  return { ...node, must: each(node.must), should: each(node.should) };
}

/** The matches of one plan, with the scores of another, or 0 where that has none. Both have the same lifted filters. */
export function withMatchesOf(matching: PlanNode, scoring: PlanNode): PlanNode {
  if (matching.kind === 'lifted')
    return { ...matching, query: withMatchesOf(matching.query, (scoring as LiftedNode).query) };
  return { kind: 'bool', must: [], should: [scoring], not: [], filter: [matching] };
}

/** Whether all matches are sure to have one score. */
export function scoresAlike(node: PlanNode): boolean {
  if (node.kind === 'lifted') return scoresAlike(node.query);
  return node.kind === 'bool' ? node.should.length === 0 && node.must.every(scoresAlike) : node.kind !== 'text';
}

export function isPhrase({ slots, open }: TextNode): boolean {
  return slots.length + open.length > 1;
}

function wordWeight(snapshot: Snapshot, word: string, docFreq: number): number {
  return idf(docFreq, snapshot.docCount) * (snapshot.analyzer.isFunctionWord?.(word) ? FUNCTION_WORD : 1);
}

export function mostFrequent(terms: readonly (Term | undefined)[]): number {
  let most = 0;
  for (const term of terms) if (term && term.docFreq > most) most = term.docFreq;
  return most;
}

/**
 * What a clause's matches are worth before a field's boost. A word takes its rarity from the field where it is most
 * frequent, and all expansions from the most frequent of them: else a rare field or spelling would win for its rarity.
 */
export function weightOf({ slots, open, boost, weight: given }: TextNode, snapshot: Snapshot): number {
  if (given !== undefined) return given * boost;
  let weight = 0;
  for (const slot of slots) weight += wordWeight(snapshot, slot.word, mostFrequent(slot.terms));
  for (const { word, docFreq } of open) weight += wordWeight(snapshot, word, docFreq);
  return weight * boost;
}

/** The clauses whose matches add to a score, and so are marked in snippets. */
export function scoringClauses(node: PlanNode): TextNode[] {
  if (node.kind === 'lifted') return scoringClauses(node.query);
  if (node.kind === 'bool') return [...node.must, ...node.should].flatMap(scoringClauses);
  return node.kind === 'text' && node.preference === undefined ? [node] : [];
}
