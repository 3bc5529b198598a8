/** Lays out what hits are shown from: records, long texts and ids. store/store.ts reads them. */
import { ByteWriter } from '../../encoding/byte-writer.js';
import { seedAt } from '../../encoding/checksum.js';
import { FAST_LEVEL, moveFrame, sealFrame } from '../../encoding/frame.js';
import { toUtf8 } from '../../encoding/utf8.js';
import { TableBuilder } from '../../sstable/write/table-builder.js';
import type { Output } from '../../storage/output.js';
import { SEGMENT_VERSION } from '../info.js';
import { idsPerGroup } from '../store/id-group.js';
import { IdGroupWriter } from './id-group-writer.js';
import type { Chunk } from './cuts.js';
import {
  DOCS_KEY_LENGTH,
  docsCodec,
  docsKey,
  DocsSpace,
  writeLongTexts,
  type LongKind,
  type LongText,
  type StoredField,
} from '../store/record.js';

/** Hits lie scattered, and each costs a block, so blocks are small. Wide partitions keep the sparse index small too. */
const BLOCK_SIZE = 4096;
/** Ids are not deflated. At this size, a block of them costs a remote hit no more than a deflated one would. */
const ID_BLOCK_SIZE = 1024;
const SPARSE_INTERVAL = 128;
const IDS_PER_GROUP = idsPerGroup(SEGMENT_VERSION);

/** Writes `.docs` and `.text`, in the layout of record.ts: all records first, and then all ids. */
export class StoreWriter {
  hasRecords = false;
  readonly chunkedFields = new Set<string>();
  readonly table: TableBuilder;
  private readonly key = new ByteWriter();
  private readonly value = new ByteWriter();
  private readonly idGroup = new IdGroupWriter();
  private idCount = 0;

  constructor(
    docs: Output,
    docsSalt: number,
    private readonly text: Output,
    private readonly textSalt: number,
  ) {
    const layout = { blockSize: BLOCK_SIZE, sparseInterval: SPARSE_INTERVAL, level: FAST_LEVEL };
    this.table = new TableBuilder(docs, { codec: docsCodec.name, salt: docsSalt, ...layout });
    this.key.length = DOCS_KEY_LENGTH;
  }

  addLongText(name: string, kind: LongKind, chunks: readonly Chunk[]): LongText {
    const offsets = [this.text.position];
    for (const { text } of chunks) {
      this.text.write(sealFrame(toUtf8(text), seedAt(this.textSalt, this.text.position), FAST_LEVEL));
      offsets.push(this.text.position);
    }
    return { name, kind, offsets, positions: chunks.map((chunk) => chunk.position) };
  }

  /** Adds a long text of another segment, given its frames, without compressing it again. */
  copyLongText(text: LongText, frames: Uint8Array, salt: number): LongText {
    const [first] = text.offsets;
    const offsets = [this.text.position];
    text.offsets.slice(0, -1).forEach((start, i) => {
      const frame = frames.subarray(start - first, text.offsets[i + 1] - first);
      this.text.write(moveFrame(frame, seedAt(salt, start), seedAt(this.textSalt, this.text.position)));
      offsets.push(this.text.position);
    });
    return { ...text, offsets };
  }

  /** A merge gives the fields as they are encoded. */
  addRecord(doc: number, longTexts: readonly LongText[], fields: readonly StoredField[] | Uint8Array): void {
    const value = writeLongTexts(this.value.clear(), longTexts);
    if (fields instanceof Uint8Array) value.raw(fields);
    else for (const [name, isJson, text] of fields) value.string(name).byte(Number(isJson)).string(text);
    this.add(DocsSpace.Records, doc, value);
    this.hasRecords = true;
    this.table.background = true;
    for (const { name, positions } of longTexts) if (positions.length > 1) this.chunkedFields.add(name);
  }

  /** Adds the id of the next document. */
  addId(bytes: Uint8Array, start: number, end: number): void {
    if (this.idCount === 0) this.table.stopCompressing(ID_BLOCK_SIZE);
    this.idGroup.add(bytes, start, end);
    if (++this.idCount % IDS_PER_GROUP === 0) this.finishIdGroup();
  }

  /** Resolves to the tail of `.docs`. */
  finish(): Promise<Uint8Array> {
    if (this.idCount % IDS_PER_GROUP > 0) this.finishIdGroup();
    return this.table.finish();
  }

  private finishIdGroup(): void {
    this.idGroup.finish((value) => this.add(DocsSpace.Ids, Math.floor((this.idCount - 1) / IDS_PER_GROUP), value));
  }

  private add(space: DocsSpace, number: number, value: ByteWriter): void {
    docsKey(space, number, this.key.bytes);
    this.table.add(this.key, value.bytes, value.length);
  }
}
