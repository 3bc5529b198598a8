/** What the analyzer fills between two flushes. Nothing is sorted or grouped here: list-sorter.ts does that once. */
import type { Analyzer } from '../../analysis/analyzer.js';
import { grown } from '../../encoding/bytes.js';
import { overLimit } from '../../errors.js';
import { normOf } from '../../postings/norms.js';
import { COLUMN_BYTES_PER_VALUE } from '../../columns/column-writer.js';
import { fitsWhole } from '../../schema/values.js';
import { exactKey } from '../../columns/exact-text.js';
import type { FieldValues } from '../store/prepare.js';
import type { FieldType } from '../../schema/schema.js';
import { CELL_SHIFT, CELL_SIZE, Region } from './region-map.js';
import { TextPacker } from './text-packer.js';
import { Item, type TokenLine } from './token-line.js';
import { Vocabulary } from './vocabulary.js';

/** The positions left empty between the values of an array, so that no phrase spans two. */
export const VALUE_GAP = 128;
/** A buffer is flushed once it spans this many positions, which leaves any one document room below 2^31. */
export const MAX_SPAN = 1 << 30;
/** What the region map takes for a cell, with the copy that a sorter may make. */
const CELL_BYTES = 16;

export interface BufferedField {
  readonly name: string;
  readonly type: FieldType;
  readonly number: number;
  /** Set for the field that holds an exact text's whole values, as keywords. */
  readonly isTwin: boolean;
  /** How many keywords, numbers or dates it has. */
  valueCount: number;
  docCount: number;
  tokenCount: number;
}

/**
 * The tokens of the documents since the last flush, in the order of the text. All regions share one line of positions,
 * so a single integer says in which document, in which field and where a token stands.
 */
export class TokenBuffer {
  readonly vocabulary: Vocabulary;
  readonly fields = new Map<string, BufferedField>();
  /** By number. A refused document's numbers are used again. */
  readonly numbered: BufferedField[] = [];
  /** Those of region-map.ts, in order. */
  regions = new Int32Array(16 * Region.Size);
  regionCount = 0;

  private readonly twins = new Map<string, BufferedField>();
  /** The most values of any field, which its column holds while it is written. */
  private mostValues = 0;
  private readonly texts: TextPacker;

  constructor(
    analyzer: Analyzer,
    readonly line: TokenLine,
  ) {
    this.vocabulary = new Vocabulary(analyzer);
    this.texts = new TextPacker(analyzer, this.vocabulary, line);
  }

  /** The memory in use, with what a flush will add to it. */
  get byteSize(): number {
    return (
      4 * this.line.tokenCount +
      this.line.byteSize +
      CELL_BYTES * (this.line.span >> CELL_SHIFT) +
      this.regions.byteLength +
      this.vocabulary.byteSize +
      COLUMN_BYTES_PER_VALUE * this.mostValues
    );
  }

  /** If the analyzer throws, no trace of the document is left. */
  addDocument(doc: number, fields: readonly FieldValues[]): void {
    const { regionCount } = this;
    this.line.mark();
    const fieldCount = this.numbered.length;
    let lengths: number[];
    try {
      lengths = fields.map((values) => this.addField(doc, values));
    } catch (error) {
      this.regionCount = regionCount;
      this.line.rollBack();
      for (const { name, isTwin } of this.numbered.splice(fieldCount)) (isTwin ? this.twins : this.fields).delete(name);
      throw error;
    }
    for (let i = 0; i < fields.length; i++) {
      if (lengths[i] === 0 || (fields[i].type !== 'text' && fields[i].type !== 'exact')) continue;
      const field = this.fields.get(fields[i].name)!;
      field.docCount++;
      field.tokenCount += lengths[i];
    }
  }

  /** Returns the number of tokens, without the variants. */
  private addField(doc: number, { name, type, values }: FieldValues): number {
    // Only a lenient field has values that do not fit.
    if (type === 'exact')
      this.addRegion(doc, this.fieldOf(name, 'keyword', true), values.filter(fitsWhole).map(exactKey));
    return this.addRegion(doc, this.fieldOf(name, type === 'exact' ? 'text' : type, false), values);
  }

  private fieldOf(name: string, type: FieldType, isTwin: boolean): BufferedField {
    const known = isTwin ? this.twins : this.fields;
    let field = known.get(name);
    if (!field) {
      field = { name, type, number: this.numbered.length, isTwin, valueCount: 0, docCount: 0, tokenCount: 0 };
      known.set(name, field);
      this.numbered.push(field);
    }
    return field;
  }

  private addRegion(doc: number, field: BufferedField, values: readonly string[]): number {
    const { type } = field;
    if (type !== 'text') field.valueCount += values.length;
    if (field.valueCount > this.mostValues) this.mostValues = field.valueCount;
    const { line } = this;
    const before = line.tokenCount - line.variantCount;
    if (line.span % CELL_SIZE > 0) line.push(Item.Skip + CELL_SIZE - (line.span % CELL_SIZE));
    const start = line.span;
    for (let i = 0; i < values.length; i++) {
      if (type === 'text') this.addText(field.number, values[i], i > 0);
      else this.addValue(field, values[i]);
    }
    if (line.span > 1.5 * MAX_SPAN || line.span - start > MAX_SPAN) throw overLimit('it has too many tokens');
    const length = line.tokenCount - line.variantCount - before;
    if (length === 0) return 0;
    const at = this.regionCount++ * Region.Size;
    if (at === this.regions.length) this.regions = grown(this.regions, at + Region.Size);
    const { regions } = this;
    regions[at + Region.Start] = start;
    regions[at + Region.Doc] = doc;
    regions[at + Region.Norm] = type === 'text' ? normOf(length) : 0;
    regions[at + Region.Field] = field.number;
    return length;
  }

  private addText(field: number, text: string, followsAnother: boolean): void {
    if (followsAnother) this.line.push(Item.Skip + VALUE_GAP);
    this.texts.addText(field, text, followsAnother);
  }

  private addValue({ number, type }: BufferedField, value: string): void {
    this.line.push(Item.Next + this.vocabulary.value(number, type, value));
  }
}
