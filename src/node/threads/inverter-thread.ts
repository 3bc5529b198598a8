/** The program of an inverter's thread. It serves one segment after another. A failure ends it. */
import { parentPort } from 'node:worker_threads';
import { createAnalyzer } from '../../analysis/languages.js';
import { loadLanguage } from '../../analysis/load-language.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import { usePlatform } from '../../platform.js';
import type { ByteStream } from '../../postings/postings-writer.js';
import type { Inverter } from '../../segment/invert/inverter.js';
import type { ListTarget } from '../../segment/invert/list-writer.js';
import { fastInverter } from '../wasm/wasm-inverter.js';
import { inflate } from '../zlib.js';
import { addDocuments, type Reply, type Request } from './messages.js';

usePlatform({ compression: { inflate }, loadLanguage });

const RELAY_SIZE = 96 << 10;

/** Bytes are copied, not transferred: once any buffer has been detached, V8 checks for that at every access. */
function reply(message: Reply): void {
  parentPort!.postMessage(message);
}

class RelayStream implements ByteStream {
  readonly buffer = new ByteWriter();
  private sent = 0;

  get position(): number {
    return this.sent + this.buffer.length;
  }

  /** `Relay` sends the bytes, between lists. */
  spill(): void {}

  take(): Uint8Array {
    const bytes = this.buffer.copy();
    this.sent += bytes.length;
    this.buffer.clear();
    return bytes;
  }
}

/** Hands lists to the main thread, which pages, compresses and writes them while this one goes on. */
class Relay implements ListTarget {
  readonly post = new RelayStream();
  readonly pos = new RelayStream();
  private readonly entries = new RelayStream();

  get congested(): boolean {
    return this.post.buffer.length + this.pos.buffer.length + this.entries.buffer.length >= RELAY_SIZE;
  }

  addEntry(key: ByteWriter, value: Uint8Array, valueLength: number): void {
    this.entries.buffer.varint(key.length).raw(key.bytes, 0, key.length).varint(valueLength).raw(value, 0, valueLength);
  }

  async drain(): Promise<void> {
    reply({ lists: { post: this.post.take(), pos: this.pos.take(), entries: this.entries.take() } });
  }
}

let inverter: Inverter | undefined;

async function handle(request: Request): Promise<void> {
  if ('write' in request) {
    const relay = new Relay();
    const totals = await inverter!.write(request.write, relay, () => reply({ sorting: true }));
    inverter = undefined;
    await relay.drain();
    return reply({ totals });
  }
  if ('add' in request) addDocuments(inverter!, request.add);
  else inverter = fastInverter(await createAnalyzer(request.start, { version: request.version }));
  reply({ byteSize: inverter!.byteSize });
}

let turn = Promise.resolve();
parentPort!.on('message', (request: Request) => {
  turn = turn.then(() => handle(request));
  // Thrown outside of any promise, it reaches the main thread whatever the policy for rejections is.
  turn.catch((error: unknown) =>
    queueMicrotask(() => {
      throw error;
    }),
  );
});
