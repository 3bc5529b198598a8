/** Loads the WebAssembly that is built from assembly/, and keeps an instance for the next segment. */
import { readFileSync } from 'node:fs';
import { endianness } from 'node:os';
import type { ByteStream } from '../../postings/postings-writer.js';
import type { ListTarget } from '../../segment/invert/list-writer.js';

/** A byte offset in the instance's memory. It comes back signed. */
type Address = number;

/** assembly/ says what each does. Flags are 0 or 1. */
export interface KernelCalls {
  readonly TEXT_BYTES: WebAssembly.Global;
  reset(seed: number): void;
  allocate(bytes: number): Address;
  usedBytes(): number;
  recordedBytes(): number;
  span(): number;
  tokenCount(): number;
  variantCount(): number;
  push(item: number): void;
  mark(): void;
  rollBack(): void;
  textStart(): Address;
  cut(length: number): void;
  unitsBefore(edge: number): number;
  createTable(): Address;
  dropTable(table: Address): void;
  addPieces(table: Address, first: number): number;
  isKept(piece: number): number;
  remember(table: Address, piece: number): void;
  countTokens(counts: Address): void;
  sortKeys(bytes: Address, starts: Address, count: number, order: Address, work: Address): void;
  scatter(leaders: Address, offsets: Address, sorted: Address): void;
  startLists(regions: Address, sorted: Address, docCount: number): void;
  writeList(start: number, end: number, norms: number, positions: number, postEnd: number, posEnd: number): number;
  entryStart(): Address;
}

/** In pages of 64 KiB: enough for the constants, and all that 32 bits can address. */
const MEMORY = { initial: 16, maximum: 1 << 16, shared: true };

export class Kernel {
  readonly calls: KernelCalls;
  private readonly memory = new WebAssembly.Memory(MEMORY);
  private target: ListTarget | undefined;
  private bytes = new Uint8Array(this.memory.buffer);

  constructor(module: WebAssembly.Module) {
    const imports = {
      env: { memory: this.memory },
      memory: {
        outOfMemory() {
          throw new RangeError('there is no memory left to index in');
        },
      },
      lists: {
        takePostings: (start: Address, end: Address) => this.copyTo(this.target!.post, start, end),
        takePositions: (start: Address, end: Address) => this.copyTo(this.target!.pos, start, end),
      },
    };
    this.calls = new WebAssembly.Instance(module, imports).exports as unknown as KernelCalls;
  }

  /** A view stays valid when the memory grows. */
  bytesAt(start: Address, length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, start >>> 0, length);
  }

  /** They may hold anything. */
  allocateInts(length: number): Int32Array {
    const start = this.calls.allocate(4 * length) >>> 0;
    return new Int32Array(this.memory.buffer, start, length);
  }

  /** Must follow `startLists`. */
  sendListsTo(target: ListTarget): void {
    this.target = target;
    this.bytes = new Uint8Array(this.memory.buffer);
  }

  /** Lets another segment have the instance. Its memory cannot shrink, so the collector may take it first. */
  release(): void {
    this.target = undefined;
    resting = new WeakRef(this);
  }

  private copyTo(stream: ByteStream, start: Address, end: Address): void {
    stream.buffer.raw(this.bytes, start >>> 0, end >>> 0);
    stream.spill();
  }
}

let compiled: WebAssembly.Module | undefined;
let resting: WeakRef<Kernel> | undefined;

/** Undefined where there can be none: without WebAssembly, SIMD or address space, or if a bundler has left the file behind. */
export function takeKernel(): Kernel | undefined {
  // The kernel's memory is little-endian, and the arrays that view it are in the machine's order.
  if (endianness() !== 'LE') return undefined;
  const rested = resting?.deref();
  resting = undefined;
  try {
    compiled ??= new WebAssembly.Module(readFileSync(new URL('./inverter.wasm', import.meta.url)));
    return rested ?? new Kernel(compiled);
  } catch {
    return undefined;
  }
}
