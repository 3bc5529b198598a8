/** What a forgiving query asks of the index before it knows its own words. Nothing is looked up twice. */
import { analyzeQuery, type Token } from '../../analysis/tokens.js';
import { Space } from '../../segment/keys.js';
import type { Collector, Selective } from '../collect/collector.js';
import { Execution } from '../collect/execution.js';
import type { Target } from '../context/snapshot.js';
import { DictionaryWalk } from '../dictionary/dictionary-walk.js';
import { stretchOf, type Pattern } from '../dictionary/expansions.js';
import type { Term } from '../dictionary/terms.js';
import { liveTotal } from '../lists/live-docs.js';
import { SMALL_READ } from '../lists/term-reader.js';
import { NO_FLOOR } from '../match/matcher.js';
import { mostFrequent, type PlanNode, type Slot, type TextNode } from '../plan/nodes.js';
import { PlanningState } from '../plan/planning-state.js';
import { termsOf } from '../plan/text-nodes.js';

/** A word in more documents than this is known well. */
export const SCARCE = 16;
/** An index of fewer tokens has a dictionary that costs little to read whole. */
const LARGE_INDEX = 200_000;

/** Stops a pass at its first match. */
class FirstMatch implements Selective {
  readonly floor = NO_FLOOR;
  readonly wanted = 1;
  readonly prefersOrder = false;
  found = false;

  collect(): void {
    this.found = true;
  }

  rankOf(): number {
    return 0;
  }

  canUse(): boolean {
    return !this.found;
  }
}

export class Lexicon extends PlanningState {
  /** By space, and then by text. */
  private readonly known: Map<string, readonly (Term | undefined)[]>[] = [];
  private pending: Promise<void> | undefined = undefined;

  constructor(
    { snapshot, maxExpansions, budget }: PlanningState,
    readonly targets: readonly Target[],
  ) {
    super(snapshot, maxExpansions, budget);
  }

  /** The limits are on what was typed, and the planner has counted that. */
  override spendClauses(): void {}
  override spendScan(): void {}

  get isLarge(): boolean {
    return this.targets.reduce((sum, { field }) => sum + field.tokenCount, 0) >= LARGE_INDEX;
  }

  /** Like all that starts a lookup here, it is complete once `ready` is. */
  slot(word: string, space = Space.Terms, offset = 0): Slot {
    const text = space === Space.Words ? word : this.snapshot.termOf(word);
    const known = (this.known[space] ??= new Map());
    let terms = known.get(text);
    if (!terms) known.set(text, (terms = termsOf(this, text, this.targets, space)));
    return { word, offset, text, terms, isVariant: space === Space.Variants };
  }

  node(slots: readonly Slot[]): TextNode {
    return { kind: 'text', boost: 1, targets: this.targets, slots, open: [], slop: 0, maxEdits: 0 };
  }

  word(word: string, space = Space.Terms): TextNode {
    return this.node([this.slot(word, space)]);
  }

  phrase(tokens: readonly Token[]): TextNode {
    return this.node(tokens.map(({ word, position }) => this.slot(word, Space.Terms, position - tokens[0].position)));
  }

  tokensOf(text: string): Token[] {
    return analyzeQuery(this.snapshot.analyzer, text);
  }

  /** A word where it is a term, and where it is a variant of another. */
  spellings(word: string): TextNode[] {
    return this.snapshot.analyzer.variants ? [this.word(word), this.word(word, Space.Variants)] : [this.word(word)];
  }

  walk(pattern: Pattern, eager = true): DictionaryWalk {
    const stretch = stretchOf(this.snapshot, this.fieldsOf(this.targets), pattern);
    return new DictionaryWalk(this.snapshot, { ...stretch, eager }, this.budget);
  }

  /** Waits for the lookups that have been started. Tasks may do so side by side, and then share their reads. */
  async ready(): Promise<void> {
    while (this.pending) await this.pending;
    await (this.pending = this.round.finish()?.finally(() => (this.pending = undefined)));
  }

  /** How many documents have a word, in the field where most do. Deleted ones are left out if it is scarce. */
  async frequency(terms: readonly (Term | undefined)[]): Promise<number> {
    const { segments } = this.snapshot;
    const most = mostFrequent(terms);
    if (most > SCARCE || !segments.some(({ deleted }) => deleted)) return most;
    const counts = await Promise.all(Array.from(terms, (term) => liveTotal(segments, term?.infos ?? [], this.budget)));
    return counts.reduce((a, b) => Math.max(a, b), 0);
  }

  /** The same for the words that begin with a prefix, as far as it takes to tell that it is known well. */
  async prefixFrequency(word: string, space?: Space): Promise<number> {
    const walk = this.walk({ word, space }, false);
    let sum = 0;
    while (sum <= SCARCE && (walk.step() || (await walk.load()))) sum += await this.frequency(walk.terms(word));
    return sum;
  }

  /** Whether any live document matches. */
  async occurs(node: PlanNode): Promise<boolean> {
    await this.ready();
    if (isAbsent(node)) return false;
    const first = new FirstMatch();
    // What occurs will be scored next. Where rounds are slow, its norms come with its lists.
    await this.run(node, first, this.snapshot.remote);
    return first.found;
  }

  async run(plan: PlanNode, collector: Collector, scored: boolean): Promise<void> {
    await new Execution(this.snapshot, plan, [collector], this.budget, { scored, smallRead: SMALL_READ }).finish();
  }
}

/** Whether the dictionary alone shows that a clause matches nothing. */
export function isAbsent(node: PlanNode): boolean {
  return node.kind === 'text' && node.slots.some(({ terms }) => mostFrequent(terms) === 0);
}
