/**
 * Carries lists from an inverter's thread to the main one, which pages, compresses and writes them meanwhile.
 *
 * They travel in a few shared buffers, used in turn. Copies would pile up until they were collected. A transfer is no
 * better: once any buffer has been detached, V8 checks for that at every access.
 */
import { ByteReader } from '../../encoding/byte-reader.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import type { ByteStream } from '../../postings/postings-writer.js';
import type { ListTarget } from '../../segment/invert/list-writer.js';

/** The next bytes of `.post` and `.pos`, and dictionary entries, each a sized key and a sized value. */
export interface Lists {
  readonly post: Uint8Array;
  readonly pos: Uint8Array;
  readonly entries: Uint8Array;
}

const RELAY_SIZE = 128 << 10;
const BUFFERS = 8;

class RelayStream implements ByteStream {
  readonly buffer = new ByteWriter();
  private sent = 0;

  get position(): number {
    return this.sent + this.buffer.length;
  }

  /** `Relay` sends the bytes, between lists. */
  spill(): void {}

  moveTo(memory: SharedArrayBuffer, offset: number): Uint8Array {
    const bytes = new Uint8Array(memory, offset, this.buffer.length);
    bytes.set(this.buffer.written());
    this.sent += bytes.length;
    this.buffer.clear();
    return bytes;
  }
}

/** The thread's end. */
export class Relay implements ListTarget {
  readonly post = new RelayStream();
  readonly pos = new RelayStream();
  private readonly entries = new RelayStream();
  private readonly lent: SharedArrayBuffer[] = [];
  private readonly free: SharedArrayBuffer[] = [];
  private wake: (() => void) | undefined;

  constructor(private readonly send: (lists: Lists) => void) {}

  get congested(): boolean {
    return this.size >= RELAY_SIZE;
  }

  addEntry(key: ByteWriter, value: Uint8Array, valueLength: number): void {
    this.entries.buffer.varint(key.length).raw(key.bytes, 0, key.length).varint(valueLength).raw(value, 0, valueLength);
  }

  async drain(): Promise<void> {
    while (this.lent.length === BUFFERS) await new Promise<void>((resolve) => (this.wake = resolve));
    let memory = this.free.pop();
    if (!memory || memory.byteLength < this.size) memory = new SharedArrayBuffer(2 * this.size);
    this.lent.push(memory);
    const post = this.post.moveTo(memory, 0);
    const pos = this.pos.moveTo(memory, post.length);
    this.send({ post, pos, entries: this.entries.moveTo(memory, post.length + pos.length) });
  }

  /** The main thread has read the oldest lists that it was sent. */
  giveBack(): void {
    this.free.push(this.lent.shift()!);
    this.wake?.();
  }

  private get size(): number {
    return this.post.buffer.length + this.pos.buffer.length + this.entries.buffer.length;
  }
}

/** The main thread's end. */
export function writeLists({ post, pos, entries }: Lists, target: ListTarget): void {
  target.post.buffer.raw(post);
  target.post.spill();
  target.pos.buffer.raw(pos);
  target.pos.spill();
  const key = new ByteWriter();
  const value = new ByteWriter();
  for (const reader = new ByteReader(entries); reader.remaining > 0;) {
    key.clear().raw(entries, reader.skip(reader.varint()), reader.position);
    value.clear().raw(entries, reader.skip(reader.varint()), reader.position);
    target.addEntry(key, value.bytes, value.length);
  }
}
