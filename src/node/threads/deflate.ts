/**
 * Compresses blocks on a second core. zlib's own pool costs the main thread more for each small block than it saves,
 * so one thread takes them a batch at a time. It starts only for a large job, and ends when it has been idle a while.
 */
import type { Worker } from 'node:worker_threads';
import type { ZlibOptions } from 'node:zlib';
import type { Blocks } from '../../platform.js';

/** Less than this is done before a thread could start. */
const WORTH_A_THREAD = 256 << 10;
const IDLE_TIME = 1000;

/** zlib clears its window for each block, so that is no larger than the block needs. It looks 262 bytes ahead. */
export function deflateOptions(length: number, level: number): ZlibOptions {
  return { level, chunkSize: length + 64, windowBits: Math.min(15, 32 - Math.clz32(length + 262)) };
}

/** It is text, so that it survives any bundler. */
const PROGRAM = `
const { parentPort } = require('node:worker_threads');
const { deflateRawSync } = require('node:zlib');
parentPort.on('message', ({ bytes, ends, options }) => {
  const parts = ends.map((end, i) => deflateRawSync(bytes.subarray(ends[i - 1] ?? 0, end), options[i]));
  let length = 0;
  const result = { ends: parts.map((part) => (length += part.length)), bytes: new Uint8Array(length) };
  parts.forEach((part, i) => result.bytes.set(part, result.ends[i] - part.length));
  parentPort.postMessage(result);
});`;

class DeflateThread {
  private readonly waiting: ((result: Blocks | undefined) => void)[] = [];
  private idleTimer: NodeJS.Timeout | undefined;
  ended = false;

  constructor(private readonly worker: Worker) {
    worker.on('message', (result: Blocks) => this.answer(result));
    worker.on('error', () => this.end()).on('exit', () => this.end());
    this.rest();
  }

  deflate(blocks: Blocks, level: number): Promise<Blocks | undefined> {
    clearTimeout(this.idleTimer);
    this.worker.ref();
    const options = blocks.ends.map((end, i) => deflateOptions(end - (blocks.ends[i - 1] ?? 0), level));
    this.worker.postMessage({ ...blocks, options });
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private answer(result: Blocks): void {
    this.waiting.shift()?.(result);
    if (this.waiting.length === 0) this.rest();
  }

  private rest(): void {
    this.worker.unref();
    this.idleTimer = setTimeout(() => this.end(), IDLE_TIME).unref();
  }

  private end(): void {
    if (this.ended) return;
    this.ended = true;
    for (const resolve of this.waiting.splice(0)) resolve(undefined);
    void this.worker.terminate();
  }
}

let thread: DeflateThread | undefined;
let bytesWithoutThread = 0;

/** Undefined where the caller had better do the work itself, as it must if threads fail or are forbidden. */
export async function deflateOnThread(blocks: Blocks, level: number): Promise<Blocks | undefined> {
  if (!thread || thread.ended) {
    if ((bytesWithoutThread += blocks.bytes.length) < WORTH_A_THREAD) return undefined;
    const [{ Worker }, { availableParallelism }] = await Promise.all([
      import('node:worker_threads'),
      import('node:os'),
    ]);
    if (availableParallelism() < 2) return undefined;
    bytesWithoutThread = 0;
    try {
      const resourceLimits = { maxYoungGenerationSizeMb: 2 };
      if (!thread || thread.ended)
        thread = new DeflateThread(new Worker(PROGRAM, { eval: true, execArgv: [], env: {}, resourceLimits }));
    } catch {
      return undefined;
    }
  }
  return thread.deflate(blocks, level);
}
