/** Chooses each hit's snippet from its stored fields, reading only the chunks that it needs. */
import { checkInteger } from '../../errors.js';
import type { SegmentInfo } from '../../segment/info.js';
import { readPieces } from '../../segment/store/put-back.js';
import { isAsIndexed, isListKind, LongKind, type LongText } from '../../segment/store/record.js';
import type { ShortDocument, Store } from '../../segment/store/store.js';
import { asText, visitValues } from '../../schema/values.js';
import { Bytes, type Budget } from '../context/budget.js';
import { ChunkFinder } from './chunk-finder.js';
import type { CursorLoan } from '../lists/loan.js';
import { bestPassage, type Marker, type Passage } from './passages.js';
import { expansionsOf, scoringClauses, weightOf, type PlanNode } from '../plan/nodes.js';
import { Round } from '../context/round.js';
import type { Snapshot } from '../context/snapshot.js';
import { findTerm } from '../dictionary/terms.js';

/** The best passage of a hit, as plain text. */
export interface Snippet extends Passage {
  readonly field: string;
}

export interface SnippetOptions {
  /** The stored text fields to choose from. Default: all. */
  readonly fields?: readonly string[];
  /** About how many characters it has. Default 200. */
  readonly length?: number;
}

type Candidate = Snippet & { readonly score: number; readonly size: number };
type Cluster = { start: number; end: number } | undefined;

const DEFAULT_LENGTH = 200;
const CHARACTERS_PER_TOKEN = 7;

/** Makes the snippets of one query's hits. */
export class Highlighter {
  private readonly length: number;
  /** For each field that a snippet may come from, the clauses that search it. */
  private readonly markers = new Map<string, Marker[]>();

  constructor(
    private readonly snapshot: Snapshot,
    plan: PlanNode,
    { fields, length = DEFAULT_LENGTH }: SnippetOptions,
    private readonly budget: Budget,
  ) {
    this.length = checkInteger('snippet.length', length, 1);
    for (const [name, { type, store }] of snapshot.fields) {
      if (type === 'text' && store && (!fields || fields.includes(name))) this.markers.set(name, []);
    }
    for (const node of scoringClauses(plan)) {
      const weight = weightOf(node, snapshot);
      node.targets.forEach(({ field }, target) => {
        if (!node.slots.every(({ terms }) => terms[target])) return;
        budget.hold(Bytes.Reader);
        this.markers.get(field.name)?.push({ node, target, weight });
      });
    }
  }

  /** Starts reading the stems of expanded words, whose positions a long text needs, while the query still runs. */
  prefetch(): void {
    const { snapshot } = this;
    const round = new Round(this.budget, true);
    for (const name of new Set(snapshot.segments.flatMap(({ segment }) => this.chunkedFields(segment.info)))) {
      for (const { node, target } of this.markers.get(name)!) {
        const words = node.open.flatMap((alternatives) =>
          expansionsOf(alternatives).filter(({ isTerm, terms }) => !isTerm && terms[target]),
        );
        const { field } = node.targets[target];
        for (const { word } of words) round.run(() => findTerm(snapshot, field, snapshot.termOf(word), round));
      }
    }
    // A read that fails is made again by the step that needs it.
    round.finish()?.catch(() => undefined);
  }

  /** Undefined if the document has no stored text. Positions are read in the same round as the record. */
  async snippet(
    segment: number,
    doc: number,
    record: Promise<ShortDocument>,
    loan: CursorLoan,
  ): Promise<Snippet | undefined> {
    const { store, info } = this.snapshot.segments[segment].segment;
    const finder = new ChunkFinder(this.snapshot, loan, segment, doc);
    const chunked = this.chunkedFields(info);
    const tokens = Math.ceil(this.length / CHARACTERS_PER_TOKEN);
    const [{ fields, longTexts }, ...clusters] = await Promise.all([
      record,
      ...chunked.map((name) => finder.locate(this.markers.get(name)!, tokens)),
    ]);
    await this.budget.turn();

    const searched = longTexts.filter((text) => this.markers.has(text.name) && isAsIndexed(text, longTexts));
    // What stands in the record for the values of a list is a placeholder, or markup.
    const listed = new Set(searched.filter(({ kind }) => isListKind(kind)).map(({ name }) => name));
    const candidates: Candidate[] = [];
    const visit = (field: string, value: unknown): void => {
      const text = this.markers.has(field) && !listed.has(field) ? asText(value) : undefined;
      if (text)
        candidates.push({
          field,
          size: text.length,
          ...bestPassage(this.snapshot, text, this.markers.get(field)!, this.length, this.budget),
        });
    };
    for (const [name, value] of Object.entries(fields)) visitValues(name, value, visit);
    const clusterOf = ({ name }: LongText): Cluster => clusters[chunked.indexOf(name)];
    const hasMatch = clusters.some(Boolean) || candidates.some(({ score }) => score > 0);
    // A text of one chunk has not been searched yet. Of the others, only one with matches is read, or any if none has.
    const wanted = searched.filter((text) => text.positions.length === 1 || clusterOf(text) || !hasMatch);
    const others = await Promise.all(wanted.map((text) => this.fromLongText(store, text, clusterOf(text))));

    const [best] = [...candidates, ...others.flat()].sort((a, b) => b.score - a.score || b.size - a.size);
    return (
      best && {
        field: best.field,
        text: best.text,
        matches: best.matches,
        cutBefore: best.cutBefore,
        cutAfter: best.cutAfter,
      }
    );
  }

  private chunkedFields({ fields }: SegmentInfo): string[] {
    return fields.filter(({ name, chunked }) => chunked && this.markers.has(name)).map(({ name }) => name);
  }

  private async fromLongText(store: Store, longText: LongText, cluster: Cluster): Promise<Candidate[]> {
    const { name: field, positions } = longText;
    const chunkOf = (position: number): number => positions.findLastIndex((first, i) => i === 0 || first <= position);
    // One position more, since a bigram's second character may lie in the next chunk.
    const [first, last] = cluster ? [chunkOf(cluster.start), chunkOf(cluster.end)] : [0, 0];
    const pieces = await readPieces(store, longText, first, last + 1);
    await this.budget.turn();
    return pieces.values.flatMap((text, i) => {
      if (text === '') return [];
      const [before, after] = [pieces.cutBefore && i === 0, pieces.cutAfter && i === pieces.values.length - 1];
      const passage = bestPassage(this.snapshot, text, this.markers.get(field)!, this.length, this.budget);
      const size = before || after || longText.kind === LongKind.String ? Number.MAX_SAFE_INTEGER : text.length;
      return { ...passage, field, size, cutBefore: passage.cutBefore || before, cutAfter: passage.cutAfter || after };
    });
  }
}
