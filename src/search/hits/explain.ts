/** Says how a hit's score came about. */
import { lengthOf } from '../../postings/norms.js';
import type { TermInfo } from '../../postings/term-info.js';
import { Steps } from '../context/budget.js';
import type { MatcherBuilder } from '../match/builder.js';
import { CursorLoan } from '../lists/loan.js';
import { Parts } from '../lists/term-reader.js';
import type { Batch, Matcher, PhraseStats } from '../match/matcher.js';
import { expansionsOf, isPhrase, weightOf, type BoolNode, type PlanNode, type TextNode } from '../plan/nodes.js';
import { OTHER_FIELDS, scoreOf } from '../rank/bm25.js';
import { Round } from '../context/round.js';
import type { SearchField, Snapshot } from '../context/snapshot.js';

/** How a score came about. */
export interface Explanation {
  readonly value: number;
  readonly description: string;
  readonly details: readonly Explanation[];
}

function fact(value: number, description: string): Explanation {
  return { value, description, details: [] };
}

function combined(parts: (Explanation | undefined)[], rest: number, description: string): Explanation | undefined {
  const details = parts.filter((part) => part !== undefined);
  if (details.length < 2) return details[0];
  const best = details.reduce((most, { value }) => Math.max(most, value), 0);
  return { value: best + rest * (details.reduce((sum, { value }) => sum + value, 0) - best), description, details };
}

/** Explains a score that a field's value has multiplied. */
export function boosted(plain: Explanation, field: string, score: number): Explanation {
  if (plain.value === 0) return plain;
  const factor = Number((score / plain.value).toPrecision(15));
  return { value: score, description: 'product of', details: [plain, fact(factor, `boost by ${field}`)] };
}

/** Explains one document's score. It works from the plan, a clause at a time, with nothing skipped. */
export class Explainer {
  private readonly docs: Int32Array;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly segment: number,
    private readonly doc: number,
    private readonly builder: MatcherBuilder,
  ) {
    this.docs = Int32Array.of(doc);
  }

  /** Undefined if the document does not match. */
  async explain(node: PlanNode): Promise<Explanation | undefined> {
    if (node.kind === 'lifted') return this.explain(node.query);
    if (node.kind === 'bool') return this.bool(node);
    if (node.kind === 'text') return this.text(node);
    const matcher = await this.ready(this.builder.build(node, true));
    const scores = Float64Array.of(-1);
    matcher?.probe({ docs: this.docs, size: 1 } as Batch, scores);
    return scores[0] < 0
      ? undefined
      : fact(scores[0], node.kind === 'all' ? (node.label ?? 'every document') : node.label);
  }

  private async each(nodes: readonly PlanNode[]): Promise<(Explanation | undefined)[]> {
    const explanations: (Explanation | undefined)[] = [];
    for (const node of nodes) explanations.push(await this.explain(node));
    return explanations;
  }

  private async bool({ must, should, not, filter, takesBest }: BoolNode): Promise<Explanation | undefined> {
    const required = await this.each(must);
    if ([...required, ...(await this.each(filter))].includes(undefined) || (await this.each(not)).some(Boolean))
      return undefined;
    const sum = combined(
      [...required, ...(await this.each(should))],
      takesBest ? 0 : 1,
      takesBest ? 'best spelling' : 'sum of',
    );
    return sum ?? (filter.length > 0 ? fact(0, 'filters alone') : undefined);
  }

  private async text(node: TextNode): Promise<Explanation | undefined> {
    const fields: (Explanation | undefined)[] = [];
    const weight = weightOf(node, this.snapshot);
    for (const [target, { field, boost }] of node.targets.entries()) {
      if (field.numbers[this.segment] >= 0) fields.push(await this.inField(node, target, weight * boost));
    }
    const { preference } = node;
    // A field of the wrong length matches, but scores nothing.
    const scoring = preference ? fields.filter((field) => field?.value) : fields;
    const best = combined(scoring, OTHER_FIELDS, `best field, plus ${OTHER_FIELDS} of the others`);
    return best && preference ? { value: best.value, description: preference, details: [best] } : best;
  }

  private async inField(node: TextNode, target: number, weight: number): Promise<Explanation | undefined> {
    const { slots, open } = node;
    const { field } = node.targets[target];
    const { budget } = this.builder;
    budget.spend(Steps.Lookup + (open[0]?.found?.size ?? 0));
    if (budget.due) await budget.turn();
    const damping = node.onlyNorm === undefined ? field.damping : field.dampingOnlyFor(node.onlyNorm);
    if (isPhrase(node)) {
      const stats = (await this.ready(this.builder.phrase(node, target, weight)))?.statsIn(this.doc);
      const mark = node.maxEdits > 0 ? '~' : '*';
      const label = [...slots.map(({ word }) => word), ...open.map(({ word }) => word + mark)].join(' ');
      return stats && this.bm25(field, `"${label}"`, weight, stats, damping);
    }
    if (open.length === 0)
      return this.term(slots[0].terms[target]?.infos[this.segment], field, slots[0].text, weight, damping);
    const words: (Explanation | undefined)[] = [];
    for (const { terms, word, closeness } of expansionsOf(open[0])) {
      const info = terms[target]?.infos[this.segment];
      if (info) words.push(await this.term(info, field, word, weight * closeness));
    }
    return combined(words, 0, `best of the words like ${open[0].word}`);
  }

  private async term(
    info: TermInfo | undefined,
    field: SearchField,
    label: string,
    weight: number,
    damping = field.damping,
  ): Promise<Explanation | undefined> {
    if (!info) return undefined;
    const { segment } = this.snapshot.segments[this.segment];
    const { doc, snapshot } = this;
    const loan = new CursorLoan(this.builder.budget);
    const reader = loan.reader(segment, info, field.numbers[this.segment], Parts.Norms);
    const { postings } = await reader.loadFor(this.docs, snapshot.remote);
    const stats = postings.seek(doc) && { freq: postings.freq(), norm: postings.norm(doc) & 255 };
    loan.end();
    return stats ? this.bm25(field, label, weight, stats, damping) : undefined;
  }

  private bm25(
    field: SearchField,
    label: string,
    weight: number,
    { freq, norm }: PhraseStats,
    damping: Float64Array,
  ): Explanation {
    return {
      value: scoreOf(weight, freq, damping[norm]),
      description: `BM25 of ${field.name}:${label}`,
      details: [
        fact(weight, 'weight: rarity times boosts'),
        fact(freq, 'frequency in the field'),
        fact(lengthOf(norm), 'length of the field'),
        fact(field.averageLength, 'average length of the field'),
      ],
    };
  }

  private async ready<T extends Matcher>(matcher: T | undefined): Promise<T | undefined> {
    const round = new Round(this.builder.budget, this.snapshot.remote);
    matcher?.request(round, 1);
    await round.finish();
    matcher?.requestFor(round, this.docs);
    await round.finish();
    matcher?.rewind();
    return matcher;
  }
}
