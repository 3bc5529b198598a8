/**
 * The words that a walk has picked, kept as bytes. A prefix may have hundreds, and matching needs only their lists, so
 * no object is made for a word until one is asked for. A record, of varints:
 *
 *     word length | word | distance | entries | (segment | field | value length | value)*
 */
import { ByteReader } from '../../encoding/byte-reader.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import type { TermInfo } from '../../postings/term-info.js';
import { Space } from '../../segment/keys.js';
import { Bytes, Steps } from '../context/budget.js';
import { COMPLETED_WORD } from '../rank/bm25.js';
import type { DictionaryWalk } from './dictionary-walk.js';
import { Term } from './terms.js';

export interface Expansion {
  readonly word: string;
  /** Whether `terms` are terms, which have positions, and not the words of a stemmed index. */
  readonly isTerm: boolean;
  readonly isVariant?: boolean;
  /** How far it is from a fuzzy word. */
  readonly edits: number;
  /** 1 for the typed word itself, and less for the others. */
  readonly closeness: number;
  /** The sum over segments and fields. */
  readonly docFreq: number;
  /** One for each field that has the word. */
  readonly terms: readonly (Term | undefined)[];
}

export interface WeightedList {
  readonly info: TermInfo;
  readonly weight: number;
}

/** More than any word's documents, so that distance counts first. */
const DISTANCE_RANK = 2 ** 40;
const FIRST_CAPACITY = 1024;

export class FoundWords {
  /** Whether more words fit than the limit. */
  capped = false;
  private readonly records = new ByteWriter(FIRST_CAPACITY);
  /** For each word that is kept, in the dictionary's order: its record, its rank, and its documents in its best field. */
  private readonly starts: number[] = [];
  private readonly ranks: number[] = [];
  private readonly frequencies: number[] = [];
  /** A word must rank above this to be kept. */
  private floor = -Infinity;
  private held = 0;
  /** By field and segment: where each value lies in the records, and its word's distance. */
  private places: Map<number, number[]> | undefined = undefined;
  private decoded: Expansion[] | undefined = undefined;

  constructor(
    private readonly walk: DictionaryWalk,
    private readonly limit: number,
  ) {}

  get size(): number {
    return this.starts.length;
  }

  /** The documents of the most frequent word, in the field where it is most frequent. */
  get mostFrequent(): number {
    let most = 0;
    for (const frequency of this.frequencies) if (frequency > most) most = frequency;
    return most;
  }

  /** The closest first, then the most frequent, then in the dictionary's order. */
  get best(): readonly Expansion[] {
    const { starts, ranks } = this;
    return (this.decoded ??= [...starts.keys()].sort((a, b) => ranks[b] - ranks[a]).map((i) => this.decode(i)));
  }

  /** Offers the word at which the walk stands. Its `distance` is its edits, or under a prefix 1 if it is longer. */
  add(distance: number): void {
    const { walk, records } = this;
    const rank = walk.docFreq - distance * DISTANCE_RANK;
    if (rank <= this.floor) return;
    const start = records.length;
    records.varint(walk.word.length).raw(walk.word.bytes, 0, walk.word.length).varint(distance).varint(walk.size);
    for (let i = 0; i < walk.size; i++) {
      const { cursor, field, bytes, valueStart, valueEnd } = walk.entries[i];
      records
        .varint(cursor.segment)
        .varint(field)
        .varint(valueEnd - valueStart)
        .raw(bytes, valueStart, valueEnd);
    }
    this.hold(2 * (records.length - start) + 3 * Bytes.Reference);
    this.ranks.push(rank);
    this.frequencies.push(walk.mostFrequent);
    if (this.starts.push(start) >= 2 * this.limit) this.trim();
  }

  /** Keeps the best, up to the limit. */
  trim(): void {
    const { starts, ranks, frequencies, limit } = this;
    if (ranks.length <= limit) return;
    const sorted = new Float64Array(ranks).sort();
    const floor = (this.floor = sorted[ranks.length - limit]);
    let ties = sorted.lastIndexOf(floor) + 1 - (ranks.length - limit);
    let kept = 0;
    for (let i = 0; i < ranks.length; i++) {
      if (ranks[i] < floor || (ranks[i] === floor && ties-- <= 0)) continue;
      starts[kept] = starts[i];
      frequencies[kept] = frequencies[i];
      ranks[kept++] = ranks[i];
    }
    starts.length = ranks.length = frequencies.length = kept;
    this.capped = true;
  }

  /** The words' lists in one field of one segment, with `weight` shared out by closeness. */
  listsIn(field: number, segment: number, weight: number): WeightedList[] {
    const places = (this.places ??= this.findPlaces()).get(this.keyOf(field, segment));
    const lists: WeightedList[] = [];
    if (!places) return lists;
    const reader = new ByteReader(this.records.bytes);
    for (let i = 0; i < places.length; i += 2) {
      reader.position = places[i];
      lists.push({ info: this.readInfo(reader, segment), weight: weight * this.closenessOf(places[i + 1]) });
    }
    this.walk.budget.spend(Steps.Entry * lists.length);
    return lists;
  }

  /** Gives the budget its bytes back. */
  release(): void {
    this.hold(-this.held);
  }

  private hold(bytes: number): void {
    this.held += bytes;
    this.walk.budget.hold(bytes);
  }

  private keyOf(field: number, segment: number): number {
    return segment * this.walk.stretch.fields.fields.length + field;
  }

  private findPlaces(): Map<number, number[]> {
    const byKey = new Map<number, number[]>();
    const reader = new ByteReader(this.records.bytes);
    for (const start of this.starts) {
      reader.position = start;
      reader.skip(reader.varint());
      const distance = reader.varint();
      const entries = reader.varint();
      for (let i = 0; i < entries; i++) {
        const segment = reader.varint();
        const key = this.keyOf(reader.varint(), segment);
        const places = byKey.get(key);
        if (places) places.push(reader.position, distance);
        else byKey.set(key, [reader.position, distance]);
        reader.skip(reader.varint());
      }
      this.hold(3 * Bytes.Reference * entries);
      this.walk.budget.spend(Steps.SkippedEntry * entries);
    }
    return byKey;
  }

  private closenessOf(distance: number): number {
    return this.walk.stretch.edits || distance === 0 ? 1 / (1 + distance) : COMPLETED_WORD;
  }

  private readInfo(reader: ByteReader, segment: number): TermInfo {
    const valueStart = reader.skip(reader.varint());
    return this.walk.snapshot.infoAt(segment, { bytes: reader.bytes, valueStart, valueEnd: reader.position });
  }

  private decode(index: number): Expansion {
    const { stretch, snapshot, budget } = this.walk;
    const { fields } = stretch.fields;
    const reader = new ByteReader(this.records.bytes, this.starts[index]);
    const [word, distance] = [reader.string(), reader.varint()];
    const terms = new Array<Term | undefined>(fields.length);
    this.hold(Bytes.Reader + Bytes.Reference * fields.length);
    budget.spend(fields.length);
    for (let left = reader.varint(); left > 0; left--) {
      const [segment, field] = [reader.varint(), reader.varint()];
      const info = this.readInfo(reader, segment);
      if (!terms[field]) this.hold(Bytes.TermInfo + Bytes.Reference * snapshot.segments.length);
      (terms[field] ??= new Term(fields[field], word)).found(segment, info);
      this.hold(info.kind === 'inline' ? Bytes.Entry : Bytes.TermInfo);
      budget.spend(Steps.Entry);
    }
    return {
      word,
      isTerm: stretch.space !== Space.Words,
      isVariant: stretch.space === Space.Variants,
      edits: stretch.edits ? distance : 0,
      closeness: this.closenessOf(distance),
      docFreq: this.ranks[index] + distance * DISTANCE_RANK,
      terms,
    };
  }
}
