/** A folder is read with no wait, and memory is not. So each is held to the other. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryDirectory, openIndex } from '../../../src/node/index.js';
import { randomSource, scratchFolder, writeIndex } from '../../support/indexes.js';

const random = randomSource(7);
const word = () => ['the', 'of'][Math.floor(random() * 5)] ?? `w${Math.floor(3000 ** random()).toString(36)}`;
const documents = Array.from({ length: 12_000 }, (_, i) => ({
  id: i % 50 === 0 ? word() + i : `n${i}`,
  text: Array.from({ length: 5 + random() * 40 }, word).join(' '),
  price: Math.floor(random() * 1000),
}));

const words = fc.oneof(
  fc.constantFrom('the', 'of'),
  fc.integer({ min: 1, max: 200 }).map((number) => `w${number.toString(36)}`),
);
const queries = fc
  .tuple(words, words, words)
  .chain(([a, b, c]) =>
    fc.constantFrom(a, `${a} ${b} ${c}`, `+${a} +${b}`, `"${a} ${b}"`, `"${a} ${b}*"`, `${a}*`, `${a}~1 -${b}`),
  );
const options = fc.constantFrom({}, { load: false, total: true }, { sort: [{ field: 'price' }] }, { snippet: true });

async function both(settings) {
  const folder = scratchFolder();
  await writeIndex(folder, [documents], settings);
  const files = readdirSync(folder).map((name) => [name, new Uint8Array(readFileSync(join(folder, name)))]);
  return { folder, memory: await openIndex(new MemoryDirectory(new Map(files))) };
}

test.each([{}, { maxFileSize: 70_000 }])(
  'both give the same answers, whatever is cached, with %j',
  async (settings) => {
    const { folder, memory } = await both(settings);
    for (const cacheBytes of [0, 100_000, undefined]) {
      const index = await openIndex(folder, { cacheBytes });
      await fc.assert(
        fc.asyncProperty(queries, options, async (query, given) => {
          expect(await index.search(query, given)).toEqual(await memory.search(query, given));
        }),
        { numRuns: 40 },
      );
      await index.close();
    }
  },
);

test('short lists share their reads while the cache has room for all lists, and otherwise have their own', async () => {
  const { folder } = await both({});
  const rare = Array.from({ length: 200 }, (_, i) => `w${(1500 + i).toString(36)}`);
  const trafficWith = async (cacheBytes) => {
    const index = await openIndex(folder, { cacheBytes });
    for (const each of rare) await index.segments[0].termInfo('text', each);
    const before = index.traffic;
    for (const each of rare) await index.count(`"${each} ${each}"`);
    const { requests, bytes } = index.traffic;
    await index.close();
    return { requests: requests - before.requests, bytes: bytes - before.bytes };
  };
  const [roomy, tight] = [await trafficWith(undefined), await trafficWith(200_000)];
  expect(roomy.requests).toBeLessThanOrEqual(12);
  expect(tight.requests).toBeGreaterThan(300);
  expect(tight.bytes / tight.requests).toBeLessThan(2048);
});

test('damage beside a short list does not fail a query for it', async () => {
  const { folder, memory } = await both({});
  const { postingOffset } = await memory.segments[0].termInfo('text', 'w1z0');
  const page = Math.floor(postingOffset / 1020);
  const path = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.post')),
  );
  const bytes = readFileSync(path);
  bytes[1024 * (page % 8 < 4 ? page + 3 : page - 3)] ^= 1;
  writeFileSync(path, bytes);
  const index = await openIndex(folder);
  expect(await index.search('w1z0')).toEqual(await memory.search('w1z0'));
  await index.close();
});

test.each(['terms', 'post', 'pos', 'docs'])('damage all over .%s is named', async (kind) => {
  const folder = scratchFolder();
  await writeIndex(folder, [documents.slice(0, 2000)]);
  const name = readdirSync(folder).find((each) => each.endsWith(`.${kind}`));
  writeFileSync(
    join(folder, name),
    readFileSync(join(folder, name)).map((byte, i) => (i % 100 === 0 ? ~byte : byte)),
  );
  const index = await openIndex(folder);
  await expect(index.search('"of the"', { load: false })).rejects.toMatchObject({
    code: 'CORRUPT',
    message: expect.stringContaining(name),
  });
  await index.close();
});
