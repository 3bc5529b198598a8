/** Finds the best passage of a text for a query, and the matches in it. */
import { analyze, type Token } from '../../analysis/tokens.js';
import { findVariants } from '../../analysis/variants.js';
import { Steps, type Budget } from '../context/budget.js';
import { matchPhrase, shapeOf, type Positions } from '../match/phrase-positions.js';
import { expansionsOf, type TextNode } from '../plan/nodes.js';
import type { Snapshot } from '../context/snapshot.js';

/** A clause as it applies to one field. */
export interface Marker {
  readonly node: TextNode;
  readonly target: number;
  readonly weight: number;
}

/** One match of one clause, from `start` up to `end`: in characters, or in token positions. */
export interface Mark {
  readonly marker: Marker;
  readonly start: number;
  readonly end: number;
}

export interface Passage {
  readonly text: string;
  /** UTF-16 offsets into `text`, in order and without overlaps. */
  readonly matches: [start: number, end: number][];
  /** Whether the field goes on before and after the passage. */
  readonly cutBefore: boolean;
  readonly cutAfter: boolean;
}

/** A clause's further matches in a passage add this much of its weight, so that variety wins over repetition. */
const REPEAT = 0.05;
const MAX_REPEATS = 4;
/** The second half of a surrogate pair, a combining mark or a joiner. */
const CONTINUES_CHARACTER = /[\udc00-\udfff]|\p{M}|\u200d/u;
/** How far an edge moves to fall between words. */
const MAX_SHIFT = 24;
const STEPS_PER_MARK = 200;

/** Calls `mark` with the positions of each match of a clause, given those of each of its words. */
export function matchWords(
  { node }: Marker,
  words: readonly Positions[],
  budget: Budget,
  mark: (positions: readonly number[]) => void,
): void {
  if (words.some(({ count }) => count === 0)) return;
  const { slots, open, slop } = node;
  const places = [...slots, ...open];
  const shape = shapeOf(
    places.map(({ offset }) => offset),
    places.map((place) => ('text' in place ? place.text : place)),
    slop,
  );
  budget.spend(words.reduce((tries, { count }) => tries + count, words.length) * words.length);
  matchPhrase(words, shape, (positions) => {
    budget.spend(STEPS_PER_MARK * (slop > 0 ? positions.length : 1));
    mark(positions);
  });
}

/** The cluster of marks, at most `length` long unless it is one mark, that covers the most weight. */
export function bestCluster(marks: Mark[], length: number): { start: number; end: number; score: number } {
  marks.sort((a, b) => a.start - b.start || a.end - b.end);
  const counts = new Map<Marker, number>();
  const worth = (marker: Marker, count: number): number =>
    marker.weight * (count === 1 ? 1 : count <= MAX_REPEATS ? REPEAT : 0);
  let best = { first: 0, next: 0, score: 0 };
  for (let first = 0, next = 0, score = 0; first < marks.length; first++) {
    const { start, marker } = marks[first];
    for (; next < marks.length && (next === first || marks[next].end - start <= length); next++) {
      const count = (counts.get(marks[next].marker) ?? 0) + 1;
      counts.set(marks[next].marker, count);
      score += worth(marks[next].marker, count);
    }
    if (score > best.score * (1 + 1e-9)) best = { first, next, score };
    score -= worth(marker, counts.get(marker)!);
    counts.set(marker, counts.get(marker)! - 1);
  }
  const cluster = marks.slice(best.first, best.next);
  return {
    start: cluster[0]?.start ?? 0,
    end: cluster.reduce((end, mark) => Math.max(end, mark.end), 0),
    score: best.score,
  };
}

function groupBy(tokens: readonly Token[], keyOf: (token: Token) => string): Map<string, Token[]> {
  const groups = new Map<string, Token[]>();
  for (const token of tokens) {
    const key = keyOf(token);
    if (!groups.get(key)?.push(token)) groups.set(key, [token]);
  }
  return groups;
}

function variantsOf({ analyzer }: Snapshot, text: string, tokens: readonly Token[]): Token[] {
  const variants: Token[] = [];
  for (const { position, start, end } of tokens) {
    findVariants(text, start, end, (variant, from, to) =>
      variants.push({ word: analyzer.normalize(variant), position, start: from, end: to }),
    );
  }
  return variants;
}

function findMarks(snapshot: Snapshot, text: string, markers: readonly Marker[], budget: Budget): Mark[] {
  const tokens = markers.length > 0 ? analyze(snapshot.analyzer, text) : [];
  const byTerm = groupBy(tokens, ({ word }) => snapshot.termOf(word));
  let byWord: Map<string, Token[]> | undefined;
  let byVariant: Map<string, Token[]> | undefined;
  const termsOf = (isVariant?: boolean): Map<string, Token[]> =>
    isVariant
      ? (byVariant ??= groupBy(variantsOf(snapshot, text, tokens), ({ word }) => snapshot.termOf(word)))
      : byTerm;
  const marks: Mark[] = [];
  budget.spendOnResults(Steps.Block * tokens.length);
  for (const marker of markers) {
    const { slots, open, slop } = marker.node;
    const words = slots.map((slot) => termsOf(slot.isVariant).get(slot.text) ?? []);
    for (const expansions of open.map(expansionsOf)) {
      const found = expansions.flatMap(({ isTerm, isVariant, terms }) => {
        const groups = isTerm ? termsOf(isVariant) : (byWord ??= groupBy(tokens, ({ word }) => word));
        return (terms[marker.target] && groups.get(terms[marker.target]!.text)) ?? [];
      });
      budget.spend(Steps.Call * expansions.length);
      words.push(found.sort((a, b) => a.position - b.position));
    }
    budget.spend(words.reduce((steps, found) => steps + Steps.Call * (1 + found.length), 0));
    if (words.some((found) => found.length === 0)) continue;
    const byPosition = words.map((found) => new Map(found.map((token): [number, Token] => [token.position, token])));
    const positions = byPosition.map((found) => ({ values: [...found.keys()], count: found.size }));
    matchWords(marker, positions, budget, (chosen) => {
      const matched = chosen.map((position, i) => byPosition[i].get(position)!);
      if (slop === 0) marks.push({ marker, start: matched[0].start, end: matched.at(-1)!.end });
      else for (const { start, end } of matched) marks.push({ marker, start, end });
    });
  }
  return marks;
}

/** Moves an edge towards `limit` until it is between words, if that is near, and never leaves it within a character. */
function settle(text: string, edge: number, limit: number): number {
  const step = Math.sign(limit - edge);
  for (let at = edge; Math.abs(at - edge) <= MAX_SHIFT; at += step) {
    if (at === limit || at === 0 || at === text.length || /\s/.test(text[step > 0 ? at - 1 : at])) return at;
  }
  while (edge !== limit && CONTINUES_CHARACTER.test(text[edge])) edge += step;
  return edge;
}

/** About `length` characters of `text`. With no match it is the opening, and the score is 0. */
export function bestPassage(
  snapshot: Snapshot,
  text: string,
  markers: readonly Marker[],
  length: number,
  budget: Budget,
): Passage & { score: number } {
  const marks = findMarks(snapshot, text, markers, budget);
  const cluster = bestCluster(marks, length);
  const spare = Math.max(0, length - (cluster.end - cluster.start));
  // A third of the room goes before the matches, and more if the text ends soon after them.
  const from = Math.max(
    0,
    Math.min(cluster.start - Math.floor(spare / 3), text.length - (cluster.end - cluster.start) - spare),
  );
  let start = settle(text, Math.min(from, cluster.start), cluster.start);
  let end = settle(text, Math.max(cluster.end, Math.min(text.length, from + length)), cluster.end);
  while (start > 0 && start < cluster.start && /\s/.test(text[start])) start++;
  if (end === 0) end = Math.min(text.length, length);
  const matches: [number, number][] = [];
  for (const mark of marks) {
    if (mark.start < start || mark.end > end) continue;
    const last = matches.at(-1);
    if (last && mark.start - start < last[1]) last[1] = Math.max(last[1], mark.end - start);
    else matches.push([mark.start - start, mark.end - start]);
  }
  return {
    text: text.slice(start, end),
    matches,
    cutBefore: start > 0,
    cutAfter: end < text.length,
    score: cluster.score,
  };
}
