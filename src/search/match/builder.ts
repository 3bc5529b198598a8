/** From the nodes of a plan to the matchers that run them in one segment. */
import { BLOCK_SIZE, type TermInfo } from '../../postings/term-info.js';
import type { Segment } from '../../segment/read/segment.js';
import type { Budget } from '../context/budget.js';
import { isPhrase, weightOf, type BoolNode, type LiftedNode, type PlanNode, type TextNode } from '../plan/nodes.js';
import type { WeightedList } from '../dictionary/found-words.js';
import { COMPLETED_WORD, OTHER_FIELDS } from '../rank/bm25.js';
import type { SearchField, Snapshot } from '../context/snapshot.js';
import { BestMatcher } from './best-matcher.js';
import { BonusMatcher, type Bonus } from './bonus-matcher.js';
import { ChoiceReader, type Choice } from '../lists/choices.js';
import { ConjunctionMatcher } from './conjunction-matcher.js';
import type { CursorLoan } from '../lists/loan.js';
import type { Matcher, PhraseLike } from './matcher.js';
import { LiftedMatcher } from './lifted-matcher.js';
import { OpenPhraseMatcher, type Place } from './open-phrase-matcher.js';
import { PhraseMatcher } from './phrase-matcher.js';
import { shapeOf } from './phrase-positions.js';
import { RangeMatcher } from './range-matcher.js';
import { SetMatcher } from './set-matcher.js';
import { ShortListsMatcher } from './short-lists-matcher.js';
import { TermMatcher, type Scoring } from './term-matcher.js';
import { Parts, SMALL_READ, type TermReader } from '../lists/term-reader.js';
import { UnionMatcher } from './union-matcher.js';

/** Once a query has this many cursors, even a single short list goes without one. */
const MANY_CURSORS = 256;

/** Makes a plan's matchers for one segment. Undefined stands for a clause that matches nothing there. */
export class MatcherBuilder {
  private readonly segment: Segment;
  readonly budget: Budget;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly index: number,
    private readonly loan: CursorLoan,
    private readonly smallRead: number,
  ) {
    this.segment = snapshot.segments[index].segment;
    this.budget = loan.budget;
  }

  /** Unless `scored`, every match scores 0, and no frequency or norm is read. */
  build(node: PlanNode, scored: boolean): Matcher | undefined {
    if (node.kind === 'text') return this.text(node, scored);
    if (node.kind === 'bool') return this.bool(node, scored);
    if (node.kind === 'lifted') return this.lifted(node, scored);
    const weight = scored ? Math.fround(node.boost) : 0;
    const range = node.kind === 'set' ? node.ranges?.[this.index] : undefined;
    if (range) return this.loan.keep(new RangeMatcher(range, weight, this.snapshot.remote, this.budget));
    const set = node.kind === 'set' ? node.sets[this.index] : undefined;
    if (node.kind === 'set' && !set?.cost) return undefined;
    const list = set?.onlyList;
    if (!list) return new SetMatcher(set, this.segment.docCount, weight, this.budget);
    return new TermMatcher(this.reader(list, undefined, Parts.Docs), this.scoring(weight, undefined), this.budget);
  }

  reader(info: TermInfo, field: SearchField | undefined, parts: Parts): TermReader {
    return this.loan.reader(this.segment, info, field ? field.numbers[this.index] : 0, parts);
  }

  /** A clause of several words, in one of its fields. */
  phrase(node: TextNode, target: number, weight: number): PhraseLike | undefined {
    const { slots, slop } = node;
    const { field } = node.targets[target];
    const infos: TermInfo[] = [];
    let rarest = 0;
    for (const slot of slots) {
      const info = slot.terms[target]?.infos[this.index];
      if (!info) return undefined;
      if (infos.push(info) > 1 && info.docFreq < infos[rarest].docFreq) rarest = infos.length - 1;
    }
    const normsAt = weight > 0 ? rarest : -1;
    if (node.open.length > 0) return this.openPhrase(node, target, infos, normsAt, weight);
    const shape = shapeOf(
      slots.map(({ offset }) => offset),
      slots.map(({ text }) => text),
      slop,
    );
    const readers = infos.map((info, i) =>
      this.reader(info, field, Parts.Positions | (i === normsAt ? Parts.Norms : 0)),
    );
    return new PhraseMatcher(readers, shape, this.scoring(weight, field, node.onlyNorm), this.budget);
  }

  /** `infos` are those of the node's slots, of which number `normsAt` reads the norms. */
  private openPhrase(
    { slots, open, targets, maxEdits }: TextNode,
    target: number,
    infos: readonly TermInfo[],
    normsAt: number,
    weight: number,
  ): PhraseLike | undefined {
    const { field } = targets[target];
    const readerOf = (choice: Choice, withNorms: boolean): ChoiceReader =>
      new ChoiceReader(choice, withNorms, (info, parts) => this.reader(info, field, parts), this.budget);
    if (!open.every(({ choices }) => choices[target]?.[this.index])) return undefined;
    const places = open.map(({ offset, choices: all }): Place => {
      const choices = all[target][this.index];
      const { cost, size, withNorms } = choices;
      return { offset, choices, cost, size, withNorms, readers: choices.long.map((each) => readerOf(each, withNorms)) };
    });
    infos.forEach((term, i) => {
      const withNorms = i === normsAt;
      const readers = [readerOf({ term, edits: 0 }, withNorms)];
      const size = term.docFreq + term.positionLength;
      places.push({ offset: slots[i].offset, choices: undefined, cost: term.docFreq, size, withNorms, readers });
    });
    return new OpenPhraseMatcher(places, maxEdits, this.segment.docCount, this.scoring(weight, field), this.budget);
  }

  private lifted({ query, filters }: LiftedNode, scored: boolean): Matcher | undefined {
    const matcher = this.build(query, scored);
    return (
      matcher &&
      new LiftedMatcher(
        matcher,
        filters.map((filter) => this.build(filter, false)),
        this.budget,
      )
    );
  }

  private bool(node: BoolNode, scored: boolean): Matcher | undefined {
    const required: Matcher[] = [];
    if (!this.addAll(required, node.must, scored) || !this.addAll(required, node.filter, false)) return undefined;
    if (node.shares && scored) return this.withBonuses(required[0], node.should, node.shares);
    const should = required.length === 0 || scored ? this.any(node.should, scored, node.takesBest) : undefined;
    if (required.length === 0 && !should) return undefined;
    const optional = required.length > 0 ? should : undefined;
    if (required.length === 0) required.push(should!);
    const excluded = this.any(node.not, false);
    return required.length === 1 && !optional && !excluded
      ? required[0]
      : new ConjunctionMatcher(required, optional, excluded, this.budget);
  }

  private withBonuses(base: Matcher, nodes: readonly PlanNode[], shares: readonly number[]): Matcher {
    const bonuses: Bonus[] = [];
    nodes.forEach((node, i) => {
      const matcher = this.build(node, true);
      if (matcher) bonuses.push({ matcher, share: shares[i] });
    });
    return bonuses.length > 0 ? new BonusMatcher(base, bonuses, this.budget) : base;
  }

  private addAll(matchers: Matcher[], nodes: readonly PlanNode[], scored: boolean): boolean {
    for (const node of nodes) {
      const matcher = this.build(node, scored);
      if (!matcher) return false;
      matchers.push(matcher);
    }
    return true;
  }

  private any(nodes: readonly PlanNode[], scored: boolean, takesBest = false): Matcher | undefined {
    const clauses: Matcher[] = [];
    for (const node of nodes) {
      const matcher = this.build(node, scored);
      if (matcher) clauses.push(matcher);
    }
    if (takesBest) return this.bestOf(clauses, 0);
    return clauses.length > 1 ? new UnionMatcher(clauses, this.budget) : clauses[0];
  }

  private text(node: TextNode, scored: boolean): Matcher | undefined {
    const clauseWeight = scored ? weightOf(node, this.snapshot) : 0;
    const fields: Matcher[] = [];
    this.budget.spend(node.targets.length);
    for (let target = 0; target < node.targets.length; target++) {
      const matcher = this.inField(node, target, clauseWeight * node.targets[target].boost);
      if (matcher) fields.push(matcher);
    }
    return this.bestOf(fields, OTHER_FIELDS);
  }

  private inField(node: TextNode, target: number, weight: number): Matcher | undefined {
    const { field } = node.targets[target];
    if (field.numbers[this.index] < 0) return undefined;
    if (isPhrase(node)) return this.phrase(node, target, weight);
    if (node.open.length === 0) {
      const info = node.slots[0].terms[target]?.infos[this.index];
      const hasCursor = this.loan.size < MANY_CURSORS || node.onlyNorm !== undefined;
      if (!info || hasCursor) return info && this.term(info, field, weight, node.onlyNorm);
      return this.bestList([{ info, weight }], field, weight > 0);
    }
    const { found, whole } = node.open[0];
    const lists = found!.listsIn(target, this.index, weight);
    const info = whole?.terms[target]?.infos[this.index];
    if (info) lists.push({ info, weight: weight * COMPLETED_WORD });
    return this.bestList(lists, field, weight > 0);
  }

  /** The best score among lists of one field. */
  private bestList(lists: readonly WeightedList[], field: SearchField, scored: boolean): Matcher | undefined {
    const { segment, budget } = this;
    // Scoring a list in full may take all of the field's norms, which a remote query reads only where it must.
    const mayReadNorms = !scored || !this.snapshot.remote || segment.docCount <= SMALL_READ;
    const isShort = ({ info }: WeightedList): boolean =>
      info.kind === 'inline' || (info.docFreq <= BLOCK_SIZE && (info.carriesNorms || mayReadNorms));
    const clauses = lists.filter((list) => !isShort(list)).map(({ info, weight }) => this.term(info, field, weight));
    if (clauses.length < lists.length) {
      const damping = scored ? field.damping : undefined;
      const number = field.numbers[this.index];
      clauses.push(this.loan.keep(new ShortListsMatcher(segment, number, lists.filter(isShort), damping, budget)));
    }
    return this.bestOf(clauses, 0);
  }

  private bestOf(clauses: Matcher[], rest: number): Matcher | undefined {
    return clauses.length > 1 ? new BestMatcher(clauses, rest, this.budget) : clauses[0];
  }

  private term(info: TermInfo, field: SearchField, weight: number, onlyNorm?: number): Matcher {
    const reader = this.reader(info, field, weight > 0 ? Parts.Norms : Parts.Docs);
    return new TermMatcher(reader, this.scoring(weight, field, onlyNorm), this.budget);
  }

  private scoring(weight: number, field: SearchField | undefined, onlyNorm?: number): Scoring {
    const bounding = weight > 0 ? field?.damping : undefined;
    const damping = bounding && onlyNorm !== undefined ? field!.dampingOnlyFor(onlyNorm) : bounding;
    return { weight, damping, bounding, smallRead: this.smallRead };
  }
}
