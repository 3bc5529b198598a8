/**
 * Where added documents become a segment: it feeds the store and the inverter, and settles which of the documents that
 * share an id is live.
 */
import type { Analyzer } from '../../analysis/analyzer.js';
import { BitSet } from '../../encoding/bit-set.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import { KeyList } from '../../encoding/key-list.js';
import { fromUtf8 } from '../../encoding/utf8.js';
import { chunksOf, type Chunk } from './cuts.js';
import { refusal, type PreparedDocument } from '../store/prepare.js';
import type { SegmentInfo } from '../info.js';
import type { Inverter } from '../invert/inverter.js';
import { isAsIndexed } from '../store/record.js';
import type { SegmentWriter } from './segment-writer.js';

export interface BuiltSegment {
  readonly info: SegmentInfo;
  /** The documents that were replaced or deleted while they were still in the buffer. */
  readonly deleted: BitSet;
  /** How many of them were replaced. */
  readonly replaced: number;
  /** The deleted ids that the buffer held a document of before their first deletion. */
  readonly addedFirst: Set<string>;
}

/** For each deleted id, how many documents the buffer held at each of its deletions. */
export type Deletions = ReadonlyMap<string, readonly number[]>;

const MAX_BUFFERED_DOCS = 1 << 25;
/** What sorting an id adds to its bytes. */
const ID_OVERHEAD = 16;

/** Builds one segment. Stored fields stream out as they come; tokens and ids wait in memory for `finish`. */
export class SegmentBuilder {
  private readonly ids = new KeyList();

  constructor(
    readonly writer: SegmentWriter,
    private readonly analyzer: Analyzer,
    private readonly inverter: Inverter,
  ) {}

  get docCount(): number {
    return this.ids.count;
  }

  /** Whether the caller should await `drain` before it adds more. */
  get congested(): boolean {
    // Until `finish`, only records reach the writer.
    return (this.writer.store.hasRecords && this.writer.congested) || this.inverter.congested;
  }

  isFull(memoryBudget: number): boolean {
    const bytes = this.inverter.byteSize + this.ids.byteSize + ID_OVERHEAD * this.docCount;
    return bytes >= memoryBudget || this.docCount >= MAX_BUFFERED_DOCS;
  }

  add({ id, schema, fields, stored, longTexts }: PreparedDocument): void {
    const doc = this.docCount;
    let chunks: Chunk[][];
    try {
      chunks = longTexts.map((text) => {
        const isIndexed = isAsIndexed(text, longTexts) && schema.fields.get(text.name)?.type === 'text';
        return chunksOf(text, isIndexed ? this.analyzer : undefined);
      });
      this.inverter.add(doc, fields);
    } catch (error) {
      throw refusal(id, error);
    }
    this.ids.data.utf8(id);
    this.ids.end();
    if (stored === undefined) return;
    const { store } = this.writer;
    store.addRecord(
      doc,
      longTexts.map(({ name, kind }, i) => store.addLongText(name, kind, chunks[i])),
      stored,
    );
  }

  async drain(): Promise<void> {
    await this.writer.drain();
    if (this.inverter.congested) await this.inverter.drain();
  }

  async finish(deletions: Deletions): Promise<BuiltSegment> {
    let fates!: Omit<BuiltSegment, 'info'>;
    const fields = await this.inverter.write(this.docCount, this.writer, () => {
      this.storeIds();
      fates = this.enterIds(this.ids.sorted(), deletions);
    });
    return { info: await this.writer.finish(this.docCount, fields), ...fates };
  }

  abort(): Promise<void> {
    this.inverter.abort();
    return this.writer.abort();
  }

  private storeIds(): void {
    const { ids, writer } = this;
    for (let doc = 0; doc < ids.count; doc++) writer.store.addId(ids.data.bytes, ids.starts[doc], ids.starts[doc + 1]);
  }

  /** Enters the live document of each id in the table of ids. `order` has the documents by id. */
  private enterIds(order: Int32Array, deletions: Deletions): Omit<BuiltSegment, 'info'> {
    const { ids, writer } = this;
    const deleted = new BitSet(ids.count);
    const key = new ByteWriter();
    const addedFirst = new Set<string>();
    let replaced = 0;
    // Documents with one id come together, in the order added. `later` is the id's first deletion after this one.
    for (let i = 0, later = 0; i < order.length; i++) {
      const doc = order[i];
      const successor = i + 1 < order.length && ids.equal(doc, order[i + 1]) ? order[i + 1] : undefined;
      ids.copyTo(doc, key.clear());
      let wasDeleted = false;
      if (deletions.size > 0) {
        const id = fromUtf8(key.written());
        const times = deletions.get(id) ?? [];
        while (later < times.length && times[later] <= doc) later++;
        wasDeleted = later < times.length && times[later] <= (successor ?? ids.count);
        if (later === 0 && times.length > 0) addedFirst.add(id);
        if (successor === undefined) later = 0;
      }
      if (wasDeleted || successor !== undefined) deleted.add(doc);
      else writer.addIdEntry(key, doc);
      if (successor !== undefined && !wasDeleted) replaced++;
    }
    return { deleted, replaced, addedFirst };
  }
}
