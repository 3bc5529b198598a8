/** Walks the dictionaries of all segments as one, a word or value at a time. */
import { ByteWriter } from '../../encoding/byte-writer.js';
import { compareRanges } from '../../encoding/bytes.js';
import { fromUtf8 } from '../../encoding/utf8.js';
import { smallDocFreqAt, type TermInfo } from '../../postings/term-info.js';
import type { ValuePlace } from '../../sstable/format/block.js';
import { MergingCursor } from '../../sstable/read/merging-cursor.js';
import { Bytes, Steps, type Budget } from '../context/budget.js';
import type { Snapshot } from '../context/snapshot.js';
import { Term } from './terms.js';
import { openCursors, type Stretch, type WordCursor } from './word-cursor.js';

/** Most of a prefix's words are too rare to be kept, so an entry is decoded only when it is asked for. */
interface Entry extends ValuePlace {
  cursor: WordCursor;
  field: number;
  docFreq: number;
  info: TermInfo | undefined;
}

/** It is driven as a `TableCursor` is. Each step stands at one word or value, with its entries in all segments. */
export class DictionaryWalk {
  readonly word = new ByteWriter();
  /** The sum over the word's segments and fields. */
  docFreq = 0;
  /** The word's entries are the first `size` of these. */
  readonly entries: Entry[] = [];
  size = 0;
  private readonly merged: MergingCursor<WordCursor>;
  /** Whether the merged cursor stands at an entry not yet taken, and whether the word is complete. */
  private waiting = false;
  private complete = true;

  constructor(
    readonly snapshot: Snapshot,
    readonly stretch: Stretch,
    readonly budget: Budget,
  ) {
    this.merged = new MergingCursor(openCursors(snapshot, stretch, budget));
  }

  step(): boolean {
    const { merged, word } = this;
    if (this.complete) this.size = this.docFreq = 0;
    this.complete = false;
    for (; this.waiting || merged.step(); this.waiting = false) {
      const { key, keyLength } = merged.cursors[merged.current[0]].entry;
      if (this.size === 0) word.clear().raw(key, 0, keyLength);
      else if (compareRanges(key, 0, keyLength, word.bytes, 0, word.length) !== 0)
        return (this.waiting = this.complete = true);
      for (let i = 0; i < merged.current.length; i++) this.take(merged.cursors[merged.current[i]]);
      // Only another field could have the word again.
      if (this.stretch.fields.fields.length > 1) continue;
      this.waiting = false;
      return (this.complete = true);
    }
    return false;
  }

  async load(): Promise<boolean> {
    while ((this.waiting = await this.merged.load())) if (this.step()) return true;
    if (this.size === 0) this.budget.free(Bytes.Entry * this.entries.splice(0).length);
    return (this.complete = this.size > 0);
  }

  infoAt(index: number): TermInfo {
    const entry = this.entries[index];
    return (entry.info ??= entry.cursor.value(entry));
  }

  segmentAt(index: number): number {
    return this.entries[index].cursor.segment;
  }

  text(): string {
    return fromUtf8(this.word.bytes, 0, this.word.length);
  }

  /** The word's documents in the field where it has most. */
  get mostFrequent(): number {
    if (this.size === 1 || this.stretch.fields.fields.length === 1) return this.docFreq;
    const byField = new Map<number, number>();
    let most = 0;
    for (const { field, docFreq } of this.entries.slice(0, this.size)) {
      const sum = (byField.get(field) ?? 0) + docFreq;
      byField.set(field, sum);
      most = Math.max(most, sum);
    }
    return most;
  }

  /** About how many bytes the result of `terms` takes. */
  get termBytes(): number {
    const { length } = this.stretch.fields.fields;
    const perField = Bytes.TermInfo + Bytes.Reference * this.snapshot.segments.length;
    let bytes = Bytes.TermInfo + Bytes.Reference * length + perField * Math.min(length, this.size);
    for (let i = 0; i < this.size; i++) bytes += this.infoAt(i).kind === 'inline' ? Bytes.Entry : Bytes.TermInfo;
    return bytes;
  }

  /** The current word as a term of each field, where it occurs in that field. */
  terms(text: string, terms = new Array<Term | undefined>(this.stretch.fields.fields.length)): (Term | undefined)[] {
    const { fields } = this.stretch.fields;
    this.budget.spend(fields.length);
    for (let i = 0; i < this.size; i++) {
      const index = this.entries[i].field;
      (terms[index] ??= new Term(fields[index], text)).found(this.segmentAt(i), this.infoAt(i));
    }
    return terms;
  }

  private take(cursor: WordCursor): void {
    const { bytes, valueStart, valueEnd } = cursor.place;
    const index = this.size++;
    this.budget.spend(Steps.SkippedEntry);
    if (index === this.entries.length) {
      this.budget.hold(Bytes.Entry);
      this.entries.push({ bytes, valueStart, valueEnd, cursor, field: 0, docFreq: 0, info: undefined });
    }
    const entry = this.entries[index];
    entry.bytes = bytes;
    entry.valueStart = valueStart;
    entry.valueEnd = valueEnd;
    entry.cursor = cursor;
    entry.field = cursor.field;
    entry.info = undefined;
    this.docFreq += entry.docFreq = smallDocFreqAt(bytes, valueStart, valueEnd) || this.infoAt(index).docFreq;
  }
}
