/** One commit as queries see it: its segments, its fields, and the statistics of the whole. */
import type { Analyzer } from '../../analysis/analyzer.js';
import type { Column } from '../../columns/column.js';
import { textOfKey } from '../../columns/exact-text.js';
import { detached } from '../../encoding/utf8.js';
import { invalid, quote, TermstoneError } from '../../errors.js';
import type { TermInfo } from '../../postings/term-info.js';
import type { ValuePlace } from '../../sstable/format/block.js';
import { Space } from '../../segment/keys.js';
import { checkBoost, type Field, type Fields, type FieldType } from '../../schema/schema.js';
import type { LiveSegment } from '../../segment/read/segment.js';
import { asText, describe, isRecord } from '../../schema/values.js';
import { Allowance } from './budget.js';
import type { QueryBudget, QueryOptions } from '../../query/query.js';
import { dampingTable } from '../rank/bm25.js';

/** A field across all segments. */
export class SearchField {
  readonly type: FieldType;
  readonly boost: number;
  readonly exact: boolean;
  /** The field's number in each segment, or -1 where it does not occur. */
  readonly numbers: number[];
  readonly tokenCount: number;
  readonly averageLength: number;
  private table: Float64Array | undefined;
  private readonly tablesByNorm: Float64Array[] = [];

  constructor(
    readonly name: string,
    { type, boost, exact }: Field,
    segments: readonly LiveSegment[],
  ) {
    this.type = type;
    this.boost = boost;
    this.exact = exact === true;
    this.numbers = segments.map(({ segment }) => segment.fieldNumbers.get(name) ?? -1);
    const infos = segments.flatMap(({ segment }, i) => segment.info.fields[this.numbers[i]] ?? []);
    this.tokenCount = infos.reduce((sum, info) => sum + info.tokenCount, 0);
    this.averageLength = this.tokenCount / infos.reduce((sum, info) => sum + info.docCount, 0) || 1;
  }

  /** Whether its column holds texts, and not numbers. */
  get hasTexts(): boolean {
    return this.type === 'keyword' || this.type === 'text';
  }

  /** A value of its column as a result gives it. */
  show(value: string | number): string | number {
    if (typeof value === 'string') return this.exact ? textOfKey(value) : value;
    return (this.type === 'date' ? asText(new Date(value)) : undefined) ?? value;
  }

  get damping(): Float64Array {
    return (this.table ??= dampingTable(this.averageLength));
  }

  /** With this in place of `damping`, a document scores only if the field has one length. */
  dampingOnlyFor(norm: number): Float64Array {
    return (this.tablesByNorm[norm] ??= this.damping.map((value, each) => (each === norm ? value : Infinity)));
  }
}

/** A text field that a clause searches. */
export interface Target {
  readonly field: SearchField;
  readonly boost: number;
}

const MAX_REMEMBERED_STEMS = 1 << 15;

/** The segments of one commit, with the statistics of the whole that ranking needs. */
export class Snapshot {
  /** Deleted documents count until a merge removes them, as they do in document frequencies. */
  readonly docCount: number;
  /** Where each segment starts in the order of all documents. */
  readonly bases: number[] = [];
  /** The key space that holds whole words, for prefixes and fuzzy matches. */
  readonly wordSpace: Space;
  readonly allowance: Allowance;
  private readonly searchFields = new Map<string, SearchField>();
  private readonly stems = new Map<string, string>();
  private textTargets: Target[] | undefined;

  constructor(
    readonly segments: readonly LiveSegment[],
    readonly fields: Fields,
    readonly analyzer: Analyzer,
    /** Whether each round of reads is slow. */
    readonly remote: boolean,
    budget?: QueryBudget,
  ) {
    this.docCount = segments.reduce((base, { segment }) => (this.bases.push(base), base + segment.docCount), 0);
    this.allowance = new Allowance(segments, budget);
    this.wordSpace = analyzer.stem ? Space.Words : Space.Terms;
  }

  get defaultTargets(): readonly Target[] {
    return (this.textTargets ??= [...this.fields].flatMap(([name, { type, boost }]) =>
      type === 'text' ? [{ field: this.field(name)!, boost }] : [],
    ));
  }

  field(name: string): SearchField | undefined {
    let field = this.searchFields.get(name);
    const spec = field ? undefined : this.fields.get(name);
    if (spec?.type === 'stored')
      throw invalid(`field ${quote(name)} is only stored, so it can be loaded but not searched`);
    if (spec) this.searchFields.set(name, (field = new SearchField(name, spec, this.segments)));
    return field;
  }

  /** A field that has a column in every segment that has the field. `use` says what for, as in "sort by". */
  columnField(name: unknown, use: string): SearchField {
    const field = typeof name === 'string' ? this.field(name) : undefined;
    const refused = `cannot ${use} ${describe(name)}`;
    if (!field) throw invalid(`${refused}: the index has no such field`);
    if (field.type === 'text' && !field.exact)
      throw invalid(`${refused}: it is a text field. Index it as a keyword, or as { type: 'text', exact: true }`);
    if (this.lacksColumns(field)) {
      const remedy = 'upgrade it with `termstone merge`, or writer.merge()';
      throw new TermstoneError(
        'UNSUPPORTED',
        `${refused}: part of the index is of format 1, which has no columns. First ${remedy}`,
      );
    }
    return field;
  }

  /** Whether a segment of format 1 has the field. */
  lacksColumns({ numbers }: SearchField): boolean {
    return this.segments.some(({ segment }, i) => segment.info.version === 1 && numbers[i] >= 0);
  }

  column({ numbers }: SearchField, segment: number): Column | undefined {
    return numbers[segment] < 0 ? undefined : this.segments[segment].segment.column(numbers[segment]);
  }

  /** Decodes a value of a segment's dictionary. */
  infoAt(segment: number, place: ValuePlace): TermInfo {
    return this.segments[segment].segment.terms.locatedValueAt(place);
  }

  /** The segment of a document that is counted through the whole index. */
  segmentOf(doc: number): number {
    let segment = this.bases.length - 1;
    while (segment > 0 && this.bases[segment] > doc) segment--;
    return segment;
  }

  /** The term of a normalized word. A snippet asks this for every token, and stemmers are slow. */
  termOf(word: string): string {
    if (!this.analyzer.stem) return word;
    let term = this.stems.get(word);
    if (term === undefined) {
      if (this.stems.size === MAX_REMEMBERED_STEMS) this.stems.clear();
      const kept = detached(word);
      this.stems.set(kept, (term = this.analyzer.stem(kept) || kept));
    }
    return term;
  }
}

export function chooseTargets(snapshot: Snapshot, fields: QueryOptions['fields']): readonly Target[] {
  if (fields === undefined) return snapshot.defaultTargets;
  if (!Array.isArray(fields) && !isRecord(fields))
    throw invalid('fields must be a list of names, or an object of boosts');
  const boosts = new Map<string, number | undefined>(
    Array.isArray(fields) ? fields.map((name) => [name, undefined]) : Object.entries(fields),
  );
  return [...boosts].flatMap(([name, boost]) => {
    const field = snapshot.field(name);
    if (field && field.type !== 'text')
      throw invalid(`fields names ${quote(name)}, which is a ${field.type} field; use filter`);
    return field
      ? [{ field, boost: boost === undefined ? field.boost : checkBoost(boost, `field ${quote(name)}`) }]
      : [];
  });
}
