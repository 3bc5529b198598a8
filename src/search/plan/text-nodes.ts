/** Plans words, phrases, prefixes and fuzzy words. */
import { analyzeQuery, type Token } from '../../analysis/tokens.js';
import { toUtf8 } from '../../encoding/utf8.js';
import { checkInteger } from '../../errors.js';
import { Space } from '../../segment/keys.js';
import { Bytes } from '../context/budget.js';
import { DictionaryWalk } from '../dictionary/dictionary-walk.js';
import { expand, stretchOf, type Pattern } from '../dictionary/expansions.js';
import { ChoicePlanner } from './phrase-choices.js';
import { NO_NODES, type PlanningState } from './planning-state.js';
import { mostFrequent, type Alternatives, type PlanNode, type Slot, type TextNode } from './nodes.js';
import {
  checkLimit,
  LIMITS,
  type FuzzyQuery,
  type PhraseQuery,
  type PrefixQuery,
  type WordQuery,
} from '../../query/query.js';
import type { Target } from '../context/snapshot.js';
import { findTerm, type Term } from '../dictionary/terms.js';

export type TextQuery = WordQuery | PhraseQuery | PrefixQuery | FuzzyQuery;

/** Fuzzy words with more characters or tokens than these are matched exactly. */
const MAX_FUZZY_LENGTH = 255;
const MAX_FUZZY_TOKENS = 16;
/** With more fields than this, a word's entries are walked, so that the fields that lack it cost nothing. */
const FEW_FIELDS = 8;
const NO_ALTERNATIVES: readonly Alternatives[] = [];

export function termsOf(
  context: PlanningState,
  text: string,
  targets: readonly Target[],
  space = Space.Terms,
): (Term | undefined)[] {
  const { snapshot, round, budget } = context;
  if (targets.length <= FEW_FIELDS) {
    budget.hold(targets.length * (Bytes.Reader + Bytes.TermInfo * snapshot.segments.length));
    return targets.map(({ field }) => findTerm(snapshot, field, text, round, space));
  }
  budget.hold(Bytes.Reference * targets.length);
  const terms = new Array<Term | undefined>(targets.length);
  const range = { start: toUtf8(`${text}\0`), end: toUtf8(`${text}\x01`) };
  const find = async (): Promise<void> => {
    const stretch = { space, fields: context.fieldsOf(targets), range, eager: true };
    const walk = new DictionaryWalk(snapshot, stretch, budget);
    while (walk.step() || (await walk.load())) {
      budget.hold(walk.termBytes);
      walk.terms(text, terms);
    }
  };
  round.run(() => round.add(find()));
  return terms;
}

/** A pattern for each token of a fuzzy word, or none if it is matched exactly. */
function fuzzyPatterns(query: FuzzyQuery, tokens: readonly Token[]): Pattern[] {
  const lengths = tokens.map(({ word }) => [...word].length);
  const length = lengths.reduce((sum, each) => sum + each);
  const byLength = length <= 2 ? 0 : length <= 5 ? 1 : 2;
  const maxEdits = checkInteger('distance', query.distance ?? byLength, 0, LIMITS.distance);
  let fixed = checkInteger('prefixLength', query.prefixLength ?? 0, 0);
  // The overlapping pairs of a script without spaces are no words to misspell.
  const overlaps = tokens.some(({ start }, i) => start < tokens[i - 1]?.end);
  if (maxEdits === 0 || length > MAX_FUZZY_LENGTH || tokens.length > MAX_FUZZY_TOKENS || overlaps) return [];
  return tokens.map(({ word }, i) => {
    const prefixLength = Math.max(0, fixed);
    fixed -= lengths[i] + 1;
    return { word, maxEdits, prefixLength };
  });
}

/** What the last tokens stand for, if not for themselves alone. */
function patternsOf(query: TextQuery, tokens: readonly Token[]): Pattern[] {
  if (query.type === 'fuzzy') return fuzzyPatterns(query, tokens);
  return query.type === 'prefix' ? [{ word: tokens[tokens.length - 1].word }] : [];
}

/** One clause's walks of the dictionary. */
class Expander {
  constructor(
    private readonly context: PlanningState,
    private readonly targets: readonly Target[],
    private readonly ranked: boolean,
  ) {}

  /** The documents of all of a pattern's words. */
  set(pattern: Pattern, label: string, boost: number): PlanNode {
    const { context, targets } = this;
    const stretch = stretchOf(context.snapshot, context.fieldsOf(targets), pattern);
    return {
      kind: 'set',
      boost,
      label,
      sets: context.once(this.key('set', pattern), () => context.collect([], stretch)),
    };
  }

  /** With `choices`, the words are within a phrase. */
  async fill(alternatives: Alternatives, pattern: Pattern, choices?: ChoicePlanner): Promise<void> {
    const { context } = this;
    const prefetched = Promise.resolve(pattern.maxEdits === undefined ? choices?.prefetch(pattern.word) : undefined);
    context.round.add(prefetched);
    if (!this.ranked) return choices!.placeAll(this.walk(pattern), prefetched);
    const found = await context.once(this.key('best', pattern), () =>
      expand(this.walk(pattern), context.maxExpansions, pattern.word),
    );
    context.capped ||= found.capped;
    alternatives.found = found;
    if (choices) return prefetched.then(() => choices.place(found.best));
    alternatives.docFreq = found.mostFrequent;
  }

  private walk(pattern: Pattern): DictionaryWalk {
    const { snapshot, budget } = this.context;
    return new DictionaryWalk(snapshot, stretchOf(snapshot, this.context.fieldsOf(this.targets), pattern), budget);
  }

  /** A clause searches either one field, or the query's own. */
  private key(kind: string, pattern: Pattern): unknown[] {
    return [kind, pattern, this.targets.length === 1 ? this.targets[0].field.name : null];
  }
}

/** Undefined if the text has no token. Where nothing is `ranked`, expansions need no cap. */
export function planText(
  context: PlanningState,
  query: TextQuery,
  targets: readonly Target[],
  boost: number,
  ranked: boolean,
): PlanNode | undefined {
  const tokens = analyzeQuery(context.snapshot.analyzer, query.text);
  if (tokens.length === 0) return undefined;
  context.spendClauses(tokens.length - 1);
  const slop = query.type === 'phrase' ? (query.slop ?? 0) : 0;
  checkLimit(slop, LIMITS.slop, 'positions of slop');
  checkInteger('slop', slop, 0);
  const orWord = query.type === 'prefix' && Boolean(query.orWord);
  const reading = { tokens, patterns: patternsOf(query, tokens), orWord, slop, label: query.text };
  return planTokens(context, reading, targets, boost, ranked);
}

/** A clause after analysis. */
interface TokenClause {
  readonly tokens: readonly Token[];
  /** What the last tokens stand for. */
  readonly patterns: readonly Pattern[];
  readonly orWord: boolean;
  readonly slop: number;
  readonly label: string;
}

export function planTokens(
  context: PlanningState,
  { tokens, patterns, orWord, slop, label }: TokenClause,
  targets: readonly Target[],
  boost: number,
  ranked: boolean,
): PlanNode {
  const { snapshot, round } = context;
  const first = tokens[0].position;
  const slotOf = ({ word, position }: Token): Slot => {
    const text = snapshot.termOf(word);
    return { word, offset: position - first, text, terms: termsOf(context, text, targets) };
  };
  const nodeOf = (slots: Slot[], open = NO_ALTERNATIVES, maxEdits = 0): TextNode => {
    return { kind: 'text', boost, targets, slots, open, slop, maxEdits };
  };
  if (patterns.length === 0) return nodeOf(tokens.map(slotOf));

  context.spendScan();
  const inPhrase = tokens.length > 1;
  const [fixed, openTokens] = [tokens.slice(0, -patterns.length), tokens.slice(-patterns.length)];
  const whole = orWord && snapshot.analyzer.stem ? slotOf(openTokens[0]) : undefined;
  const expander = new Expander(context, targets, ranked);
  if (!ranked && !inPhrase) {
    const set = expander.set(patterns[0], label, boost);
    return whole
      ? { kind: 'bool', must: NO_NODES, should: [set, nodeOf([whole])], not: NO_NODES, filter: NO_NODES }
      : set;
  }
  const open = openTokens.map(({ word, position }, i) => {
    const alternatives: Alternatives = {
      word,
      offset: position - first,
      whole,
      found: undefined,
      docFreq: 0,
      choices: [],
    };
    const withNorms = ranked && fixed.length === 0 && i === 0;
    const choices = inPhrase ? new ChoicePlanner(context, alternatives, withNorms) : undefined;
    round.run(() => round.add(expander.fill(alternatives, patterns[i], choices)));
    if (whole) round.afterwards('the dictionary', () => addWhole(alternatives, whole, choices));
    return alternatives;
  });
  return nodeOf(fixed.map(slotOf), open, patterns[0].maxEdits);
}

function addWhole(alternatives: Alternatives, { terms }: Slot, choices: ChoicePlanner | undefined): void {
  alternatives.docFreq = Math.max(alternatives.docFreq, mostFrequent(terms));
  terms.forEach((term, target) => term && choices?.add(target, 0, term));
}
