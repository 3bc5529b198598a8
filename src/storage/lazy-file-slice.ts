/** Every read of a stored file passes through here, which is where the reads of one tick are joined into few. */
import { corruptAt, hasCode, invalid, ioError, withPlace, type TermstoneError } from '../errors.js';
import { isPath, requireFileSystem } from './file-system.js';
import { memorySource, type ByteSource } from './byte-source.js';
import { planReads, type ByteRange } from './ranges.js';

interface Request extends ByteRange {
  resolve(bytes: Uint8Array): void;
  reject(error: unknown): void;
}

const MAX_JOINED_READ = 4 << 20;

/** Collects the reads that are asked of a source in one tick, and joins those that lie close together. */
class ReadQueue {
  private waiting: Request[] = [];

  constructor(
    readonly source: ByteSource,
    readonly name: string,
  ) {}

  read(start: number, end: number): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ start, end, resolve, reject }) === 1) queueMicrotask(() => this.dispatch());
    });
  }

  async readNow(start: number, end: number, method: 'read' | 'reread'): Promise<Uint8Array> {
    let bytes: Uint8Array | undefined;
    try {
      const result = this.source[method]?.(start, end);
      // The next read starts before these bytes are used, and may fill the same buffer.
      bytes = result instanceof Uint8Array ? new Uint8Array(result) : await result;
    } catch (error) {
      throw withPlace(ioError(`${this.name}: cannot read bytes ${start}-${end}`, error), { name: this.name });
    }
    if (!ArrayBuffer.isView(bytes)) throw invalid(`${this.name}: read() must give a Uint8Array`);
    if (bytes.byteLength !== end - start) {
      throw corruptAt(this.name, `asked for ${end - start} bytes at ${start} and got ${bytes.byteLength}`);
    }
    // A subclass such as Node's would give slice() another meaning, and slow the decoders down.
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  private dispatch(): void {
    const reads = planReads(this.waiting, this.source.joinGap ?? 0, MAX_JOINED_READ);
    this.waiting = [];
    for (const { start, end, parts } of reads) {
      this.readNow(start, end, 'read').then(
        (bytes) => parts.forEach((part) => part.resolve(bytes.subarray(part.start - start, part.end - start))),
        (error: unknown) => parts.forEach((part) => part.reject(error)),
      );
    }
  }
}

/** A window on a `ByteSource`. Making and narrowing one costs no I/O; only `read` does. */
export class LazyFileSlice {
  private constructor(
    private readonly queue: ReadQueue,
    private readonly offset: number,
    readonly length: number,
  ) {}

  /** A slice over bytes in memory, or over a length and a read function. */
  static from(source: ByteSource | Uint8Array): LazyFileSlice {
    if (source instanceof Uint8Array) return LazyFileSlice.from(memorySource('memory', source));
    if (typeof source?.read !== 'function' || !Number.isSafeInteger(source.length) || source.length < 0) {
      throw invalid('a slice needs a Uint8Array, or an object with a length and a read(start, end) function');
    }
    return new LazyFileSlice(new ReadQueue(source, source.name ?? 'file'), 0, source.length);
  }

  /** A slice over a file, on Node. It holds the file open until `close`. */
  static async open(path: string | URL): Promise<LazyFileSlice> {
    if (!isPath(path)) throw invalid(`a path must be a string or a file URL, not ${typeof path}`);
    return LazyFileSlice.from(await requireFileSystem(path).open(path));
  }

  get name(): string {
    return this.queue.name;
  }

  /**
   * Whether `loadInPlace` can succeed.
   * @internal
   */
  get readsInPlace(): boolean {
    return this.queue.source.readInPlace !== undefined;
  }

  slice(start = 0, end = this.length): LazyFileSlice {
    this.checkRange(start, end);
    return new LazyFileSlice(this.queue, this.offset + start, end - start);
  }

  /** Reads a range into memory of its own. Reads made in the same tick run in parallel, and neighbours are joined. */
  async read(start = 0, end = this.length): Promise<Uint8Array> {
    this.checkRange(start, end);
    return start === end ? new Uint8Array(0) : (await this.queue.read(this.offset + start, this.offset + end)).slice();
  }

  /** Closes the source, for this slice and all others over it. */
  async close(): Promise<void> {
    try {
      await this.queue.source.close?.();
    } catch (error) {
      throw ioError(`${this.name}: cannot close`, error);
    }
  }

  /**
   * Reads a range that the file's own data points to, and decodes it. Bytes that `decode` finds corrupt are
   * read once more where the source has a cache to go past.
   * @internal
   */
  async load<T>(start: number, end: number, decode: (bytes: Uint8Array) => T): Promise<T> {
    const { source } = this.queue;
    if (!this.holds(start, end)) throw this.damage(start, end, `not within the file's ${this.length} bytes`);
    let bytes = await this.queue.read(this.offset + start, this.offset + end);
    for (let canRetry = source.reread !== undefined; ; canRetry = false) {
      try {
        return decode(bytes);
      } catch (error) {
        if (!hasCode(error, 'CORRUPT')) throw error;
        if (!canRetry) {
          throw this.damage(start, end, source.explain ? `${error.message}; ${source.explain(bytes)}` : error.message);
        }
      }
      bytes = await this.queue.readNow(this.offset + start, this.offset + end, 'reread');
    }
  }

  /**
   * `load` with no wait, where the source allows it. `decode` must copy what it keeps. Undefined leaves the range to
   * `load`, which also reports any damage.
   * @internal
   */
  loadInPlace<T>(start: number, end: number, decode: (bytes: Uint8Array) => T): T | undefined {
    if (!this.holds(start, end)) return undefined;
    const bytes = this.queue.source.readInPlace?.(this.offset + start, this.offset + end);
    try {
      return bytes && decode(bytes);
    } catch (error) {
      if (hasCode(error, 'CORRUPT')) return undefined;
      throw error;
    }
  }

  /**
   * A `CORRUPT` error that names the file, the range and the stored parts that hold it.
   * @internal
   */
  damage(start: number, end: number, cause: string): TermstoneError {
    const parts = this.holds(start, end) && this.queue.source.partsAt?.(this.offset + start, this.offset + end);
    const place = { name: this.name, part: `bytes ${start}-${end}`, isRange: true };
    return corruptAt(place, parts ? `${cause} (in ${parts})` : cause);
  }

  /** Whether a range that the file's own data points to has bytes, and ends within the slice. */
  private holds(start: number, end: number): boolean {
    return start < end && end <= this.length;
  }

  private checkRange(start: number, end: number): void {
    if (!(Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end <= this.length)) {
      throw invalid(`${this.name}: the range ${start}-${end} is not within the slice's ${this.length} bytes`);
    }
  }
}
