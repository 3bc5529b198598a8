/** The second stage of writing a table: it decides where blocks end, and hands them to table-assembler.ts in order. */
import { ByteWriter } from '../../encoding/byte-writer.js';
import { EMPTY, sharedPrefix } from '../../encoding/bytes.js';
import { deflateElsewhere } from '../../encoding/compression.js';
import type { Blocks } from '../../platform.js';
import { DEFAULT_LEVEL, NO_COMPRESSION } from '../../encoding/frame.js';
import { fromUtf8 } from '../../encoding/utf8.js';
import { invalid, quote } from '../../errors.js';
import type { Output } from '../../storage/output.js';
import { BlockBuilder } from './block-builder.js';
import { hashKey } from '../format/bloom.js';
import type { TableSettings } from '../format/layout.js';
import { TableAssembler, type BlockFacts } from './table-assembler.js';

export const DEFAULT_SETTINGS: TableSettings = {
  blockSize: 16 << 10,
  restartInterval: 16,
  sparseInterval: 16,
  compression: 'deflate',
  filter: false,
};

export interface BuilderOptions extends Partial<TableSettings> {
  readonly codec: string;
  readonly metadata?: Readonly<Record<string, string>>;
  /** Seeds every checksum, so that blocks of one table fail in another. */
  readonly salt?: number;
  readonly level?: number;
}

/** Blocks go to the compressor in batches of about this size, and this many bytes of them may be waiting for it. */
const BATCH_SIZE = 128 << 10;
const MAX_BACKLOG = 2 << 20;
/** The most that an entry's three lengths and its restart offset add to a block of ordinary size. */
const ENTRY_OVERHEAD = 13;

/**
 * Cuts entries into blocks, synchronously, and has them compressed and written in the background. The caller awaits
 * `drain` whenever `congested` is true, and closes the output.
 */
export class TableBuilder {
  entries = 0;
  /** Set where there is much to compress and other work to do meanwhile, so that another core pays. */
  background = false;
  private tombstones = 0;
  private blocks = 0;
  private compressedBlocks = Infinity;
  private blockSize: number;
  private readonly settings: TableSettings;
  private readonly level: number;
  private readonly assembler: TableAssembler;
  private readonly block: BlockBuilder;
  private readonly lastKey = new ByteWriter();
  private firstKey = EMPTY;
  private blockKey = EMPTY;
  private hashes: number[] = [];
  private readonly batch = new ByteWriter();
  private batched: (BlockFacts & { end: number })[] = [];
  private backlog: Promise<void> = Promise.resolve();
  private backlogBytes = 0;

  constructor(
    readonly output: Output,
    private readonly options: BuilderOptions,
  ) {
    this.settings = { ...DEFAULT_SETTINGS, ...options };
    this.blockSize = this.settings.blockSize;
    this.level = this.settings.compression === 'none' ? NO_COMPRESSION : (options.level ?? DEFAULT_LEVEL);
    this.assembler = new TableAssembler(output, this.settings, options.salt ?? 0, this.level);
    this.block = new BlockBuilder(this.settings.restartInterval);
  }

  get congested(): boolean {
    return this.backlogBytes >= MAX_BACKLOG || this.output.congested;
  }

  async drain(): Promise<void> {
    await this.backlog;
    await this.output.drain();
  }

  /** Adds the first `valueLength` bytes of `value`, or a tombstone. A key out of order changes nothing. */
  add(key: ByteWriter, value: Uint8Array | undefined, valueLength: number): void {
    const { block, lastKey } = this;
    const shared = sharedPrefix(key.bytes, key.length, lastKey.bytes, lastKey.length);
    if (this.entries === 0) {
      this.firstKey = key.copy();
    } else if (shared === key.length || (shared < lastKey.length && key.bytes[shared] < lastKey.bytes[shared])) {
      const [next, last] = [key, lastKey].map((each) => quote(fromUtf8(each.written())));
      throw invalid(`keys must rise strictly in byte order, but ${next} follows ${last}`);
    } else if (block.size + key.length + valueLength + ENTRY_OVERHEAD > this.blockSize) {
      this.finishBlock();
      // The shortest key that parts this block from the last.
      this.blockKey = key.bytes.slice(0, shared + 1);
    }
    block.add(key, shared, value, valueLength);
    lastKey.length = shared;
    lastKey.raw(key.bytes, shared, key.length);
    if (this.settings.filter) this.hashes.push(hashKey(key.bytes, key.length));
    if (!value) this.tombstones++;
    this.entries++;
  }

  /** The blocks that begin from here on are stored as they are, and cut at a size that is no larger. */
  stopCompressing(blockSize: number): void {
    this.blockSize = blockSize;
    this.compressedBlocks = this.blocks + Math.sign(this.block.entries);
  }

  /** Writes the rest. Resolves to the end of the file that opening needs. */
  async finish(): Promise<Uint8Array> {
    if (this.block.entries > 0) this.finishBlock();
    this.sendBatch();
    await this.backlog;
    const { entries, tombstones, firstKey } = this;
    const { codec, metadata = {} } = this.options;
    return this.assembler.finish({ codec, entries, tombstones, firstKey, lastKey: this.lastKey.written(), metadata });
  }

  private finishBlock(): void {
    const isRaw = this.blocks++ >= this.compressedBlocks;
    const facts = { key: this.blockKey, hashes: this.hashes, isRaw };
    const content = this.block.finish();
    this.hashes = [];
    // With no other core to wait for, and no block before it that waits, it needs no copy.
    if (!this.background && this.batch.length + this.backlogBytes === 0) {
      return this.assembler.addBlock(facts, content, undefined);
    }
    this.batched.push({ ...facts, end: this.batch.raw(content).length });
    if (this.batch.length >= BATCH_SIZE) this.sendBatch();
  }

  private sendBatch(): void {
    const { batched, level } = this;
    const blocks = { bytes: this.batch.copy(), ends: batched.map(({ end }) => end) };
    this.batch.clear();
    this.batched = [];
    this.backlogBytes += blocks.bytes.length;
    const deflating =
      this.background && blocks.bytes.length >= BATCH_SIZE && !batched[0].isRaw
        ? deflateElsewhere(blocks, level)
        : undefined;
    this.backlog = this.backlog.then(async () => {
      const deflated = await deflating;
      batched.forEach((facts, i) =>
        this.assembler.addBlock(facts, blockOf(blocks, i), deflated && blockOf(deflated, i)),
      );
      this.backlogBytes -= blocks.bytes.length;
    });
    // A failure waits for the next `drain` or `finish`.
    this.backlog.catch(() => undefined);
  }
}

function blockOf({ bytes, ends }: Blocks, index: number): Uint8Array {
  return bytes.subarray(index > 0 ? ends[index - 1] : 0, ends[index]);
}
