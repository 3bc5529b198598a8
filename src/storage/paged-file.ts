/**
 * A stream of bytes stored as pages:  (1,020 bytes | CRC (u32))*   of which the last may be shorter.
 * Any range can be checked from the pages that hold it. Offsets count the stream's bytes, not the checksums.
 */
import { READ_SLACK } from '../encoding/bit-packing.js';
import { EMPTY, viewOf } from '../encoding/bytes.js';
import { checked, CHECKSUM_SIZE, seedAt } from '../encoding/checksum.js';
import { corruptAt } from '../errors.js';
import type { LazyFileSlice } from './lazy-file-slice.js';
import { beforeOtherRequests, ON_WORKERS } from './request-scope.js';

export const PAGE_SIZE = 1024;
export const PAGE_PAYLOAD = PAGE_SIZE - CHECKSUM_SIZE;
export const MAX_EXTENT = 2 ** 31 - 2 * PAGE_SIZE;
/** A call to the system costs about as much as checking this many bytes. */
const READ_AHEAD = 4 * PAGE_PAYLOAD;

type PageUse = (payload: Uint8Array, page: number) => void;

/** True once a page is here, or the read under way. */
type PageState = true | Promise<void> | undefined;

export class PagedFile {
  /** The length of the stream. */
  readonly length: number;

  constructor(
    readonly file: LazyFileSlice,
    private readonly salt: number,
  ) {
    this.length = file.length - CHECKSUM_SIZE * Math.ceil(file.length / PAGE_SIZE);
  }

  /** A range of the stream, with nothing read yet. */
  extent(offset: number, length: number): Extent {
    if (length > MAX_EXTENT || offset + length > this.length) {
      throw corruptAt(this.file.name, `${length} bytes at ${offset} lie outside the file`);
    }
    return new Extent(this, offset, length, new Uint8Array(length + READ_SLACK), length === 0);
  }

  /** Reads and checks the pages from `first` to `last`, and hands each one's payload to `use`. */
  readPages(first: number, last: number, use: PageUse): Promise<void> {
    return this.file.load(first * PAGE_SIZE, this.endOf(last), (bytes) => void this.open(bytes, first, use));
  }

  /** `readPages` with no wait. False where the file does not allow it. */
  readPagesInPlace(first: number, last: number, use: PageUse): boolean {
    return this.file.loadInPlace(first * PAGE_SIZE, this.endOf(last), (bytes) => this.open(bytes, first, use)) ?? false;
  }

  private endOf(page: number): number {
    return Math.min(this.file.length, (page + 1) * PAGE_SIZE);
  }

  private open(bytes: Uint8Array, first: number, use: PageUse): true {
    for (let page = first, at = 0; at < bytes.length; page++, at += PAGE_SIZE) {
      use(checked(bytes.subarray(at, at + PAGE_SIZE), seedAt(this.salt, page * PAGE_SIZE)), page);
    }
    return true;
  }
}

/** A range of a paged file as one contiguous buffer, whose pages are read as they are asked for. */
export class Extent {
  readonly view: DataView;
  private pages: PageState[] | undefined;
  private loadedPages = 0;
  /** How far into its first page it starts. */
  private readonly skew: number;

  constructor(
    readonly source: PagedFile,
    readonly offset: number,
    readonly length: number,
    /** Runs `READ_SLACK` past `length`. */
    readonly bytes: Uint8Array,
    public complete: boolean,
  ) {
    this.view = viewOf(bytes);
    this.skew = (offset % PAGE_PAYLOAD) | 0;
  }

  /** Whether the bytes from `start` up to `end` are here. */
  has(start: number, end: number): boolean {
    if (this.complete || start >= end) return true;
    const { pages } = this;
    if (!pages) return false;
    for (let page = this.pageOf(start), last = this.pageOf(end - 1); page <= last; page++) {
      if (pages[page] !== true) return false;
    }
    return true;
  }

  /** As `has`, but a local file gives what is missing, and a little of what follows. */
  ensure(start: number, end: number): boolean {
    return this.has(start, end) || this.loadInPlace(start, Math.max(end, start + READ_AHEAD));
  }

  /** Starts reading what is missing of a range, and adds what must be waited for to `reads`. */
  request(start: number, end: number, reads: Promise<unknown>[]): void {
    if (this.complete || start >= end) return;
    const pages = this.pageStates();
    const last = this.pageOf(Math.min(end, this.length) - 1);
    for (let page = this.pageOf(start); page <= last; page++) {
      if (pages[page] === undefined) {
        let lastMissing = page;
        while (lastMissing < last && pages[lastMissing + 1] === undefined) lastMissing++;
        this.read(pages, page, lastMissing);
      }
      const state = pages[page];
      if (state !== true && state !== reads.at(-1)) reads.push(state!);
    }
  }

  /** Reads what is missing of a range with no wait. False leaves the rest to `request`. */
  loadInPlace(start: number, end: number): boolean {
    let [first, last] = [this.pageOf(start), this.pageOf(Math.min(end, this.length) - 1)];
    while (first <= last && this.pages?.[first] === true) first++;
    while (first <= last && this.pages?.[last] === true) last--;
    if (this.complete || first > last) return true;
    const base = Math.floor(this.offset / PAGE_PAYLOAD);
    if (!this.source.readPagesInPlace(base + first, base + last, (payload, page) => this.take(payload, page)))
      return false;
    this.arrived(first, last);
    return true;
  }

  async load(start = 0, end = this.length): Promise<this> {
    const reads: Promise<unknown>[] = [];
    this.request(start, end, reads);
    await Promise.all(reads);
    return this;
  }

  /** A range of the file that lies within this complete extent, sharing its memory. */
  narrow(offset: number, length: number): Extent {
    const start = offset - this.offset;
    return new Extent(this.source, offset, length, this.bytes.subarray(start, start + length + READ_SLACK), true);
  }

  /** Which of its pages holds a byte. */
  pageOf(at: number): number {
    return ((this.skew + at) / PAGE_PAYLOAD) | 0;
  }

  private pageStates(): PageState[] {
    return (this.pages ??= new Array<undefined>(this.pageOf(this.length - 1) + 1).fill(undefined));
  }

  private take(payload: Uint8Array, page: number): void {
    const at = page * PAGE_PAYLOAD - this.offset;
    const isWhole = at >= 0 && at + payload.length <= this.length;
    this.bytes.set(isWhole ? payload : payload.subarray(Math.max(0, -at), this.length - at), Math.max(0, at));
  }

  private arrived(first: number, last: number): void {
    const count = this.pageOf(this.length - 1) + 1;
    if (!this.complete && last - first + 1 < count) {
      const pages = this.pageStates();
      for (let page = first; page <= last; page++) {
        // Another read may have brought it meanwhile.
        if (pages[page] !== true) this.loadedPages++;
        pages[page] = true;
      }
      if (this.loadedPages < count) return;
    }
    this.complete = true;
    this.pages = undefined;
  }

  /** Starts reading neighbouring pages, and notes the read in `pages`. */
  private read(pages: unknown[], first: number, last: number): void {
    const base = Math.floor(this.offset / PAGE_PAYLOAD);
    const read = this.source
      .readPages(base + first, base + last, (payload, page) => this.take(payload, page))
      .then(() => this.arrived(first, last));
    const forget = (): void => {
      for (let page = first; page <= last; page++) if (pages[page] === read) pages[page] = undefined;
    };
    // A failed read is forgotten, so that the next request tries again. Whoever waits for it sees the failure.
    read.catch(forget);
    if (ON_WORKERS) void beforeOtherRequests(forget);
    pages.fill(read, first, last + 1);
  }
}

/** Serves ranges that come in rising order from one moving buffer, past any cache. */
export class ExtentScanner {
  private window: Extent;

  constructor(
    private readonly source: PagedFile,
    private readonly readAhead: number,
  ) {
    this.window = new Extent(source, 0, 0, EMPTY, true);
  }

  /** The range, if the buffer holds it. */
  peek(offset: number, length: number): Extent | undefined {
    return this.holds(offset, length) ? this.window.narrow(offset, length) : undefined;
  }

  /** Moves the buffer, if need be, so that it holds the range. */
  async load(offset: number, length: number): Promise<void> {
    if (this.holds(offset, length)) return;
    const ahead = Math.min(this.readAhead, this.source.length - offset);
    this.window = await this.source.extent(offset, Math.max(length, ahead)).load();
  }

  private holds(offset: number, length: number): boolean {
    return offset >= this.window.offset && offset + length <= this.window.offset + this.window.length;
  }
}
