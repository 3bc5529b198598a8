import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Cache, CacheSpace, ENTRY_OVERHEAD } from '../../src/storage/cache.js';

test('two spaces in one cache behave as one queue, in which each use earns another round, up to four', () => {
  const step = fc.tuple(fc.constantFrom('get', 'get', 'set', 'set', 'set', 'clear'), fc.nat(1), fc.nat(5), fc.nat(900));
  fc.assert(
    fc.property(fc.constantFrom(0, 700, 3000), fc.array(step, { maxLength: 100, size: 'max' }), (capacity, steps) => {
      const cache = new Cache(capacity);
      const spaces = [0, 1].map(() => new CacheSpace(cache, (size) => size));
      let model = [];
      const weight = () => model.reduce((sum, entry) => sum + entry.size + ENTRY_OVERHEAD, 0);
      for (const [action, space, key, size] of steps) {
        const found = model.find((entry) => entry.space === space && entry.key === key);
        model = model.filter((entry) => (action === 'clear' ? entry.space !== space : entry !== found));
        const result = spaces[space][action](key, size);
        if (action === 'get') expect(result).toBe(found?.size);
        if (action === 'get' && found) model.push({ ...found, lives: Math.min(4, found.lives + 1) });
        if (action === 'set' && size + ENTRY_OVERHEAD <= capacity) {
          while (weight() + size + ENTRY_OVERHEAD > capacity) {
            const oldest = model.shift();
            if (oldest.lives > 0) model.push({ ...oldest, lives: oldest.lives - 1 });
          }
          model.push({ space, key, size, lives: 0 });
        }
        expect(cache.bytes).toBe(weight());
      }
    }),
  );
});

test('concurrent callers share one load, and only a success is kept', async () => {
  const space = new CacheSpace(new Cache(1000), () => 1);
  const load = vi.fn().mockRejectedValueOnce(new Error('down')).mockResolvedValue('plum');
  const twice = () => Promise.allSettled([space.fetch(1, load), space.fetch(1, load)]);
  expect(await twice()).toMatchObject([{ status: 'rejected' }, { status: 'rejected' }]);
  expect(await twice()).toMatchObject([{ value: 'plum' }, { value: 'plum' }]);
  expect(await space.fetch(1, load)).toBe('plum');
  expect(load).toHaveBeenCalledTimes(2);
});

test.each([
  [3, true],
  [6, false],
])('after %i fillings with cheap entries, one with four spare lives is still there: %s', (fillings, isThere) => {
  const cache = new Cache(100 * 1000);
  const [cheap, dear] = [0, 4].map((lives) => new CacheSpace(cache, () => 1000 - ENTRY_OVERHEAD, lives));
  dear.set(0, 'dear');
  for (let key = 0; key < fillings * 100; key++) cheap.set(key, 'cheap');
  expect(cache.bytes).toBe(cache.capacity);
  expect(dear.get(0) !== undefined).toBe(isThere);
});

test('popular entries outlast a scan of twice the cache, and give way to a new set of popular ones', () => {
  const space = new CacheSpace(new Cache(100 * 1000), () => 1000 - ENTRY_OVERHEAD);
  const missesIn = (first, count) =>
    Array.from({ length: count }, (_, i) => first + i).filter((key) => !space.get(key) && space.set(key, true)).length;
  expect([0, 0, 0, 0, 0].map(() => missesIn(0, 40))).toEqual([40, 0, 0, 0, 0]);
  expect(missesIn(1000, 200)).toBe(200);
  expect(missesIn(0, 40)).toBe(0);
  expect([0, 0, 0, 0].map(() => missesIn(2000, 90)).at(-1)).toBe(0);
});

test('a new entry is kept, however popular the others are', () => {
  const space = new CacheSpace(new Cache(2000), () => 1000 - ENTRY_OVERHEAD);
  for (const key of [0, 1, 0, 1, 0, 1, 2]) if (!space.get(key)) space.set(key, true);
  expect(space.get(2)).toBe(true);
});
