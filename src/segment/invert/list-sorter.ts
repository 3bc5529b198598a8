/** Turns a buffer of tokens in text order into posting lists in key order, by a counting sort. */
import type { ColumnWriter } from '../../columns/column-writer.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import { KeyList } from '../../encoding/key-list.js';
import { compareText } from '../../encoding/utf8.js';
import { columnKindOf, FieldColumns } from './field-columns.js';
import { findForms } from './forms.js';
import { KeyRanks } from './key-ranks.js';
import { Space, writeField } from '../keys.js';
import { carryNormsBelow, type FieldTotals, type ListTarget } from './list-writer.js';
import { docAt, mapRegions, Region, type RegionMap } from './region-map.js';
import type { BufferedField, TokenBuffer } from './token-buffer.js';
import type { LineSorter } from './token-line.js';
import { EntryKind } from './vocabulary.js';

/** How many lists are written between looks at whether the output has fallen behind. */
const LISTS_AT_ONCE = 256;

/** These index a list's numbers in `batch`. */
const enum List {
  End,
  Field,
  KeyStart,
  KeyEnd,
  Size,
}

export class ListSorter {
  private readonly tokens: LineSorter;
  private readonly columns: FieldColumns;
  /** The column that takes the documents of the list being written, if that is a value's. */
  private column: ColumnWriter | undefined;
  /** The buffer's fields, by their numbers there. */
  private readonly fields: BufferedField[];
  private readonly byName: BufferedField[];
  /** For each of them: its number in the segment, and whether a list has gone without its norms. */
  private readonly fieldNumbers: number[] = [];
  private readonly needsNorms: boolean[];
  private readonly regions: RegionMap;
  private readonly batch = new Int32Array(LISTS_AT_ONCE * List.Size);
  private readonly key = new ByteWriter();

  constructor(
    private readonly buffer: TokenBuffer,
    private readonly docCount: number,
    private readonly target: ListTarget,
  ) {
    this.columns = new FieldColumns(docCount, target.post);
    this.fields = buffer.numbered;
    this.byName = [...buffer.fields.values()].sort((a, b) => compareText(a.name, b.name));
    for (const [number, field] of this.byName.entries()) this.fieldNumbers[field.number] = number;
    for (const { name, number, isTwin } of this.fields) {
      if (isTwin) this.fieldNumbers[number] = this.fieldNumbers[buffer.fields.get(name)!.number];
    }
    this.needsNorms = this.fields.map(() => false);
    this.regions = mapRegions(buffer.regions.subarray(0, buffer.regionCount * Region.Size), buffer.line.span);
    this.tokens = buffer.line.close({ entryCount: buffer.vocabulary.count, docCount, regions: this.regions }, target);
  }

  /** Writes every list, and returns the totals of the segment's fields. */
  async write(): Promise<FieldTotals[]> {
    const { terms, words } = this.buffer.vocabulary;
    const termKeys = this.keysOf(Space.Terms, terms);
    const termRanks = this.sortBy(termKeys);
    await this.writeSpace(Space.Terms, termKeys, termRanks);
    const columns = this.columns.finish();
    if (words) await this.writeWords(words, termRanks.leaders);
    const normsByField = this.needsNorms.map((needed) => (needed ? new Uint8Array(this.docCount) : undefined));
    const { regions } = this.buffer;
    for (let region = 0; region < this.buffer.regionCount * Region.Size; region += Region.Size) {
      const norms = normsByField[regions[region + Region.Field]];
      if (norms) norms[regions[region + Region.Doc]] = regions[region + Region.Norm];
    }
    return this.byName.map(({ name, docCount, tokenCount, number }, i) => ({
      name,
      docCount,
      tokenCount,
      norms: normsByField[number],
      column: columns[i],
    }));
  }

  private sortBy(keys: KeyList): KeyRanks {
    const ranks = new KeyRanks(keys, this.tokens.sortKeys(keys), this.tokens.counts);
    this.tokens.scatter(ranks.leaders, ranks.offsets);
    return ranks;
  }

  /** Writes the words, and then their forms. `stems` gives each entry's term. */
  private async writeWords(words: KeyList, stems: Int32Array): Promise<void> {
    const keys = this.keysOf(Space.Words, words);
    const ranks = this.sortBy(keys);
    const forms = findForms(ranks, stems, this.tokens.sorted, this.regions);
    await this.writeSpace(Space.Words, keys, ranks);
    this.tokens.sorted.set(forms.positions);
    ranks.offsets.set(forms.ends);
    await this.writeSpace(Space.Forms, keys, ranks);
  }

  /** Writes the lists whose positions lie in `sorted`: the terms together with the variants and values, the words or the forms. */
  private async writeSpace(space: Space, keys: KeyList, ranks: KeyRanks): Promise<void> {
    for (let first = 0; first < ranks.count; first += LISTS_AT_ONCE) {
      this.writeLists(space, keys, ranks, first, Math.min(ranks.count, first + LISTS_AT_ONCE));
      if (this.target.congested) await this.target.drain();
    }
  }

  private writeLists(space: Space, keys: KeyList, ranks: KeyRanks, from: number, to: number): void {
    const { order, firsts, offsets } = ranks;
    const { batch, key } = this;
    const { vocabulary } = this.buffer;
    const spelled = vocabulary.spellings.size > 0 && (space === Space.Words || !vocabulary.words);
    this.fillBatch(keys, ranks, from, to);
    let start = from > 0 ? offsets[order[firsts[from - 1]]] : 0;
    for (let rank = from, at = 0; rank < to; rank++, at += List.Size) {
      const end = batch[at + List.End];
      if (end === start) continue;
      this.writeList(this.fields[batch[at + List.Field]], start, end, space !== Space.Words);
      start = end;
      key.clear().raw(keys.data.bytes, batch[at + List.KeyStart], batch[at + List.KeyEnd]);
      if (space === Space.Forms) key.bytes[0] = space;
      this.tokens.enter(key, spelled ? this.commonestSpelling(order, firsts[rank], firsts[rank + 1]) : undefined);
      if (this.column) this.columns.endValue(key);
    }
  }

  /** What is known of a rank lies all over memory. In a loop that does nothing else, the processor fetches much at once. */
  private fillBatch({ starts }: KeyList, { order, firsts, offsets }: KeyRanks, from: number, to: number): void {
    const { batch } = this;
    const { fields } = this.buffer.vocabulary;
    for (let rank = from, at = 0; rank < to; rank++, at += List.Size) {
      const leader = order[firsts[rank]];
      // After `scatter`, a leader's offset is where its tokens end.
      batch[at + List.End] = offsets[leader];
      batch[at + List.Field] = fields[leader];
      batch[at + List.KeyStart] = starts[leader];
      batch[at + List.KeyEnd] = starts[leader + 1];
    }
  }

  /** A key for each entry. It is empty for one that has no place in this space. */
  private keysOf(space: Space, texts: KeyList): KeyList {
    const keys = new KeyList();
    const { data } = keys;
    data.reserve(texts.data.length + 4 * texts.count);
    for (let entry = 0; entry < texts.count; entry++) {
      if (this.tokens.counts[entry] > 0) {
        const field = this.fields[this.buffer.vocabulary.fields[entry]];
        const number = this.fieldNumbers[field.number];
        const isVariant = this.buffer.vocabulary.kinds[entry] === EntryKind.Variant;
        if (isVariant && space === Space.Terms)
          writeField(texts.copyTo(entry, data.byte(Space.Variants)).byte(0), number);
        else if (!isVariant && field.type === 'text') writeField(texts.copyTo(entry, data.byte(space)).byte(0), number);
        else if (space === Space.Terms) texts.copyTo(entry, writeField(data.byte(Space.Values), number));
      }
      keys.end();
    }
    return keys;
  }

  private writeList(field: BufferedField, start: number, end: number, withPositions: boolean): void {
    const isText = field.type === 'text';
    const carries = !isText || this.hasFewerDocs(start, end, carryNormsBelow(this.docCount, field.docCount));
    if (!carries) this.needsNorms[field.number] = true;
    const kind = columnKindOf(field.isTwin ? 'text' : field.type);
    this.column = isText ? undefined : this.columns.writerOf(this.fieldNumbers[field.number], kind);
    if (this.column) this.addToColumn(this.column, start, end);
    this.tokens.writeList(start, end, carries, isText && withPositions);
  }

  private addToColumn(column: ColumnWriter, start: number, end: number): void {
    for (let i = start, last = -1; i < end; i++) {
      const doc = docAt(this.regions, this.tokens.sorted[i]);
      if (doc !== last) column.addDoc(doc);
      last = doc;
    }
  }

  private hasFewerDocs(start: number, end: number, limit: number): boolean {
    if (end - start < limit) return true;
    let docs = 0;
    for (let i = start, last = -1; i < end && docs < limit; i++) {
      const doc = docAt(this.regions, this.tokens.sorted[i]);
      docs += +(doc !== last);
      last = doc;
    }
    return docs < limit;
  }

  /** Undefined where the word is most often written as it is. */
  private commonestSpelling(order: Int32Array, from: number, to: number): string | undefined {
    const { spellings } = this.buffer.vocabulary;
    if (to - from === 1) return spellings.get(order[from]);
    const totals = new Map<string | undefined, number>();
    for (const entry of order.subarray(from, to)) {
      totals.set(spellings.get(entry), (totals.get(spellings.get(entry)) ?? 0) + this.tokens.counts[entry]);
    }
    return [...totals].reduce((best, each) => (each[1] > best[1] ? each : best))[0];
  }
}
