/**
 * The inverted half of a merge: walks all dictionaries in key order, and joins the lists of each key under new document
 * numbers.
 */
import type { ColumnWriter } from '../../columns/column-writer.js';
import type { ColumnKind } from '../../columns/layout.js';
import { BitSet } from '../../encoding/bit-set.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import { EMPTY } from '../../encoding/bytes.js';
import { compareText } from '../../encoding/utf8.js';
import { corrupt, locate } from '../../errors.js';
import type { TermInfo } from '../../postings/term-info.js';
import { TableCursor } from '../../sstable/read/cursor.js';
import { MergingCursor, type KeyCursor } from '../../sstable/read/merging-cursor.js';
import { fieldAt, fieldEnd, fieldStart, hasPositions, Space, writeField } from '../keys.js';
import type { Fields } from '../../schema/schema.js';
import { columnKindOf, FieldColumns } from '../invert/field-columns.js';
import { ListScanner } from '../read/list-scanner.js';
import { carryNormsBelow, ListWriter, type FieldTotals, type ListTarget } from '../invert/list-writer.js';
import type { Segment } from '../read/segment.js';

export const GONE = -1;

export interface MergeSource {
  readonly segment: Segment;
  /** Each document's number in the merged segment, or `GONE`. */
  readonly docMap: Int32Array;
}

interface MergedField {
  readonly name: string;
  /** How many documents had the field, deleted ones included. */
  readonly oldDocCount: number;
  docs: BitSet | undefined;
  tokenCount: number;
  empty: boolean;
  norms: Uint8Array | undefined;
}

/** Walks a dictionary with its keys' fields renumbered. Both numberings follow the names, so the order holds. */
class SourceCursor implements KeyCursor {
  readonly entry = { key: EMPTY, keyLength: 0 };
  readonly key = new ByteWriter();
  readonly lists: ListScanner;
  readonly terms: TableCursor<TermInfo>;
  /** The current key's field, in the source and in the merged segment. */
  oldField = 0;
  field = 0;
  /** If the source has lost no document, what is added to each number. That spares a miss of the cache in `docMap`. */
  readonly shift: number | undefined;

  constructor(
    readonly source: MergeSource,
    private readonly fieldMap: readonly (number | undefined)[],
  ) {
    this.terms = new TableCursor(source.segment.terms);
    this.lists = new ListScanner(source.segment);
    this.shift = source.docMap.includes(GONE) ? undefined : source.docMap[0];
  }

  step(): boolean {
    return this.terms.step() && this.renumber();
  }

  async load(): Promise<boolean> {
    return (await this.terms.load()) && this.renumber();
  }

  private renumber(): true {
    const { key, keyLength } = this.terms.entry;
    const start = fieldStart(key, keyLength);
    const end = fieldEnd(key, start);
    this.oldField = fieldAt(key, start);
    const field = this.fieldMap[this.oldField];
    if (end > keyLength || field === undefined) {
      throw corrupt(`${this.terms.table.file.name}: a key has no known field`);
    }
    this.field = field;
    writeField(this.key.clear().raw(key, 0, start), this.field).raw(key, end, keyLength);
    this.entry.key = this.key.bytes;
    this.entry.keyLength = this.key.length;
    return true;
  }
}

/** Appends a source's live postings to the list being written, and counts them towards the field's totals. */
function copyList(
  from: SourceCursor,
  out: ListWriter,
  field: MergedField,
  space: Space,
  fieldNorms: Uint8Array | undefined,
  column: ColumnWriter | undefined,
): void {
  const { postings, positions } = from.lists;
  const { shift } = from;
  const { docMap } = from.source;
  const { docs } = postings;
  const fieldDocs = space === Space.Terms ? field.docs : undefined;
  while (postings.nextBlock()) {
    const extraFreqs = postings.decodeFreqs();
    const norms = postings.decodeNorms();
    // Positions move a stretch at a time: live postings that lie in one block, both there and here.
    for (let i = 0; i < postings.count;) {
      const start = i;
      for (const end = Math.min(postings.count, i + out.room); i < end; i++) {
        const doc = shift === undefined ? docMap[docs[i]] : shift + docs[i];
        if (doc === GONE) break;
        out.add(doc, extraFreqs[i] + 1, norms[i] & 255);
        if (fieldNorms) fieldNorms[doc] = norms[i];
        fieldDocs?.add(doc);
        column?.addDoc(doc);
      }
      if (i === start) {
        i++;
        continue;
      }
      field.empty = false;
      if (hasPositions(space)) {
        const count = positions.readGaps(start, i);
        out.addPositions(positions.values, 0, count);
        if (fieldDocs) field.tokenCount += count;
      }
    }
  }
}

/** A segment of format 1 does not say what its values are, but the index's fields do. */
function kindOf({ source, oldField }: SourceCursor, schema: Fields): ColumnKind {
  const { name, column } = source.segment.info.fields[oldField];
  const type = schema.get(name)?.type;
  if (!column && !type) throw corrupt(`segment ${source.segment.info.id} has values of an unknown field`);
  return column?.kind ?? columnKindOf(type!);
}

/** Writes the merged dictionary, lists and columns, and returns the totals of the fields. */
export async function mergeTerms(
  sources: readonly MergeSource[],
  docCount: number,
  schema: Fields,
  target: ListTarget,
  pause: () => Promise<void>,
): Promise<FieldTotals[]> {
  const oldDocCounts = new Map<string, number>();
  for (const { name, docCount, empty } of sources.flatMap(({ segment }) => segment.info.fields)) {
    if (!empty) oldDocCounts.set(name, (oldDocCounts.get(name) ?? 0) + docCount);
  }
  const names = [...oldDocCounts.keys()].sort(compareText);
  const numbers = new Map(names.map((name, number) => [name, number]));
  const fields = names.map((name): MergedField => ({
    name,
    oldDocCount: oldDocCounts.get(name)!,
    docs: undefined,
    tokenCount: 0,
    empty: true,
    norms: undefined,
  }));
  const cursorOf = (source: MergeSource): SourceCursor => {
    const fieldMap = source.segment.info.fields.map(({ name }) => numbers.get(name));
    return new SourceCursor(source, fieldMap);
  };
  const merged = new MergingCursor(sources.map(cursorOf));
  const { cursors, current } = merged;
  const lists = new ListWriter(target);
  const columns = new FieldColumns(docCount, target.post);
  for (let keys = 0; merged.step() || (await merged.load()); keys++) {
    const { key, field: number } = cursors[current[0]];
    const field = fields[number];
    const isTerm = key.bytes[0] === Space.Terms;
    const isValue = key.bytes[0] === Space.Values;
    const infos = current.map((index) => cursors[index].terms.value());
    const docFreq = infos.reduce((sum, info) => sum + info.docFreq, 0);
    const carries = isValue || docFreq < carryNormsBelow(docCount, field.oldDocCount);
    if (!carries) field.norms ??= new Uint8Array(docCount);
    if (isTerm) field.docs ??= new BitSet(docCount);
    const column = isValue ? columns.writerOf(number, kindOf(cursors[current[0]], schema)) : undefined;
    lists.start(carries);
    for (let i = 0; i < infos.length; i++) {
      const from = cursors[current[i]];
      try {
        if (!from.lists.open(infos[i], from.oldField)) await from.lists.load(infos[i], from.oldField);
        copyList(from, lists, field, key.bytes[0], carries ? undefined : field.norms, column);
      } catch (error) {
        throw locate(error, `segment ${from.source.segment.info.id}`);
      }
    }
    lists.enter(key, infos.reduce((best, info) => (info.docFreq > best.docFreq ? info : best)).spelling);
    if (column) columns.endValue(key);
    if (keys % 1024 === 0 || target.congested) await pause();
  }
  const written = columns.finish();
  return fields.map(({ name, docs, tokenCount, empty, norms }, number) => ({
    name,
    docCount: docs?.count() ?? 0,
    tokenCount,
    empty,
    norms,
    column: written[number],
  }));
}
