/**
 * Inverts on a second core, while the main thread reads, checks and stores documents. A small segment never starts
 * the thread. Until the thread has answered once, its batches are kept: if it cannot start, as when a bundler has left
 * its file behind, the work is done here.
 */
import type { Worker } from 'node:worker_threads';
import type { Analyzer } from '../../analysis/analyzer.js';
import { languageOf } from '../../analysis/languages.js';
import { ioError } from '../../errors.js';
import type { FieldValues } from '../../segment/store/prepare.js';
import { LocalInverter, type Inverter } from '../../segment/invert/inverter.js';
import type { FieldTotals, ListTarget } from '../../segment/invert/list-writer.js';
import { fastInverter } from '../wasm/wasm-inverter.js';
import {
  addDocuments,
  DocumentBatch,
  type Documents,
  type Receipt,
  type Reply,
  type Request,
  type Result,
} from './messages.js';
import { restThread, takeThread } from './pool.js';
import { writeLists } from './relay.js';

/** These three count characters. */
const BATCH_WEIGHT = 64 << 10;
const WORTH_A_THREAD = 128 << 10;
const MAX_BACKLOG = 2 << 20;

export class ThreadedInverter implements Inverter {
  private batch = new DocumentBatch();
  /** All batches so far, until the thread has answered. */
  private kept: Documents[] | undefined = [];
  /** The weight of each request that the thread has not answered, and their sum. */
  private readonly weights: number[] = [];
  private backlog = 0;
  private threadBytes = 0;
  private worker: Worker | undefined;
  private local: Inverter | undefined;
  private readonly replies: Result[] = [];
  private failure: unknown;
  private wake: (() => void) | undefined;

  constructor(private readonly analyzer: Analyzer) {}

  get byteSize(): number {
    return this.local?.byteSize ?? this.threadBytes + 2 * (this.backlog + this.batch.weight);
  }

  get congested(): boolean {
    return this.backlog >= MAX_BACKLOG || this.failure !== undefined;
  }

  add(doc: number, fields: readonly FieldValues[]): void {
    if (this.local) return this.local.add(doc, fields);
    this.batch.add(doc, fields);
    if (this.batch.weight >= BATCH_WEIGHT) this.send();
  }

  /** The thread keeps some work in hand, so that it never waits. */
  drain(): Promise<void> {
    return this.until(() => this.backlog < MAX_BACKLOG / 2);
  }

  async write(docCount: number, target: ListTarget, meanwhile: () => void): Promise<FieldTotals[]> {
    if (!this.local) this.send();
    if (!this.worker) this.workHere();
    this.post({ write: docCount });
    await this.until(() => this.replies.length > 0 || this.local !== undefined);
    if (this.local) return this.local.write(docCount, target, meanwhile);
    for (;;) {
      await this.until(() => this.replies.length > 0);
      const reply = this.replies.shift()!;
      if ('totals' in reply) {
        restThread(this.detach());
        return reply.totals;
      }
      if ('lists' in reply) {
        writeLists(reply.lists, target);
        this.post({ taken: true });
      } else {
        meanwhile();
      }
      if (target.congested) await target.drain();
    }
  }

  abort(): void {
    this.local?.abort();
    void this.detach()?.terminate();
  }

  private send(): void {
    const { documents, weight } = this.batch;
    this.batch = new DocumentBatch();
    this.kept?.push(documents);
    this.weights.push(weight);
    this.backlog += weight;
    if (this.worker) this.post({ add: documents });
    else if (this.backlog >= WORTH_A_THREAD && this.kept) this.startThread();
  }

  private startThread(): void {
    this.worker = takeThread();
    if (!this.worker) return this.workHere();
    this.worker.on('message', this.receive).on('error', this.fail).on('exit', this.fail).unref();
    this.weights.unshift(0);
    this.post({ start: languageOf(this.analyzer.name)!, version: this.analyzer.version });
    for (const documents of this.kept!) this.post({ add: documents });
  }

  private post(request: Request | Receipt): void {
    this.worker?.postMessage(request);
  }

  private readonly receive = (reply: Reply): void => {
    this.kept = undefined;
    if ('byteSize' in reply) {
      this.threadBytes = reply.byteSize;
      this.backlog -= this.weights.shift()!;
    } else {
      this.replies.push(reply);
    }
    this.wake?.();
  };

  private readonly fail = (cause: unknown): void => {
    this.abort();
    if (this.kept) this.workHere();
    else this.failure = typeof cause === 'number' ? `it ended with status ${cause}` : cause;
    this.wake?.();
  };

  private workHere(): void {
    if (!this.kept) return;
    this.local = this.backlog >= WORTH_A_THREAD ? fastInverter(this.analyzer) : new LocalInverter(this.analyzer);
    for (const documents of [...this.kept, this.batch.documents]) addDocuments(this.local, documents);
    this.kept = undefined;
    this.backlog = 0;
  }

  private detach(): Worker | undefined {
    const { worker } = this;
    this.worker = undefined;
    worker?.off('message', this.receive).off('error', this.fail).off('exit', this.fail).unref();
    return worker;
  }

  /** Only this wait keeps the process alive. */
  private async until(isReady: () => boolean): Promise<void> {
    while (this.failure === undefined && !isReady()) {
      this.worker?.ref();
      await new Promise<void>((resolve) => (this.wake = resolve));
      this.worker?.unref();
    }
    if (this.failure !== undefined) throw ioError('the indexing thread failed', this.failure);
  }
}
