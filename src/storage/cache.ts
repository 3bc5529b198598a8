/** Keeps what has been read and decoded, within a budget of bytes. */
import { perRequest } from './request-scope.js';

interface Entry {
  readonly owner: Map<number, Entry>;
  readonly key: number;
  readonly value: unknown;
  readonly weight: number;
  /** Its spare lives when it is new, and how many it has left. */
  readonly firstLives: number;
  lives: number;
  newer: Entry;
  older: Entry;
}

/** What an entry costs beside its own bytes: the objects that hold it. */
export const ENTRY_OVERHEAD = 256;

/** The most lives that an entry can earn by being used. */
const EARNED_LIVES = 4;

/**
 * A byte budget that several `CacheSpace`s share. The least recently used entry goes first, but one with spare lives
 * outlasts that many fillings of the cache. A dear entry starts with some, and each use earns one. So a stream of cheap
 * entries that are used once pushes out neither dear nor popular ones.
 */
export class Cache {
  bytes = 0;
  /** The ring's fixed point: its `older` is the newest entry, and its `newer` the oldest. */
  private readonly ring: Entry;

  constructor(public capacity: number) {
    const ring = { owner: new Map(), key: 0, value: undefined, weight: 0, firstLives: 0, lives: 0 } as Entry;
    this.ring = ring.newer = ring.older = ring;
  }

  insert(owner: Map<number, Entry>, key: number, value: unknown, size: number, lives: number): void {
    const weight = size + ENTRY_OVERHEAD;
    const old = owner.get(key);
    if (old) this.remove(old);
    if (weight > this.capacity) return;
    // Room is made first, so that the new entry is not the one to go.
    this.bytes += weight;
    this.trim();
    const entry = { owner, key, value, weight, firstLives: lives, lives, newer: this.ring, older: this.ring.older };
    this.ring.older = entry.older.newer = entry;
    owner.set(key, entry);
  }

  /** Evicts until what is held fits `capacity`. */
  trim(): void {
    while (this.bytes > this.capacity) {
      const oldest = this.ring.newer;
      if (oldest.lives-- === 0) this.remove(oldest);
      else this.makeNewest(oldest);
    }
  }

  use(entry: Entry): void {
    const { firstLives, lives } = entry;
    entry.lives = Math.min(firstLives + EARNED_LIVES, Math.max(firstLives, lives) + 1);
    this.makeNewest(entry);
  }

  private makeNewest(entry: Entry): void {
    const { ring } = this;
    if (ring.older === entry) return;
    entry.newer.older = entry.older;
    entry.older.newer = entry.newer;
    entry.newer = ring;
    entry.older = ring.older;
    ring.older = entry.older.newer = entry;
  }

  remove(entry: Entry): void {
    entry.newer.older = entry.older;
    entry.older.newer = entry.newer;
    entry.owner.delete(entry.key);
    this.bytes -= entry.weight;
  }
}

/** One kind of value in a `Cache`, such as the blocks of one file, by number. */
export class CacheSpace<T> {
  private readonly entries = new Map<number, Entry>();
  private readonly loading = perRequest(() => new Map<number, Promise<T>>());

  constructor(
    private readonly cache: Cache,
    private readonly sizeOf: (value: T) => number,
    private readonly spareLives = 0,
  ) {}

  get(key: number): T | undefined {
    const entry = this.entries.get(key);
    if (entry === undefined) return undefined;
    this.cache.use(entry);
    return entry.value as T;
  }

  set(key: number, value: T): T {
    this.cache.insert(this.entries, key, value, this.sizeOf(value), this.spareLives);
    return value;
  }

  /** The cached value, or the result of `load`. Concurrent callers share one load, and a failure is not kept. */
  fetch(key: number, load: () => Promise<T>): Promise<T> {
    const cached = this.get(key);
    if (cached !== undefined) return Promise.resolve(cached);
    const loading = this.loading();
    let promise = loading.get(key);
    if (!promise) {
      promise = load()
        .then((value) => this.set(key, value))
        .finally(() => loading.delete(key));
      loading.set(key, promise);
    }
    return promise;
  }

  clear(): void {
    for (const entry of this.entries.values()) this.cache.remove(entry);
  }
}
