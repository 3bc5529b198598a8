/** Every use of columns equals plain loops, however the documents lie in segments and however they are read. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createIndex, MemoryDirectory, openIndex, verifyIndex } from '../../../src/node/index.js';
import { randomSource } from '../../support/indexes.js';
import { facet, grouped, passes, sorted } from './loops.js';

const FIELDS = {
  text: 'text',
  tag: 'keyword',
  price: 'number',
  at: 'date',
  genre: { type: 'text', exact: true },
  rank: 'number',
};
const GENRES = [
  'Comedy',
  'comedy',
  'Comédie',
  'comedie',
  'Drama',
  'Dramedy',
  'Dark Comedy',
  'Éclat',
  'eclat',
  'Zed',
  '',
];
const PRICES = [0, 1, -1, 0.5, -2.25, 9.99, 100, 1e15, -1e300, 2 ** 40];
const DAY = 86_400_000;

/** Each seed gives its fields another shape: dense or sparse, single or many, in order or not. */
function generator(seed) {
  const random = randomSource(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const shaped = (value) => {
    const [present, most] = [pick([1, 1, 0.9, 0.4, 0.02]), pick([1, 1, 2, 6])];
    const count = pick([() => most, () => 1 + Math.floor(random() ** 3 * most)]);
    return (i) => (random() < present ? Array.from({ length: count() }, () => value(i)) : undefined);
  };
  const makers = {
    tag: shaped(pick([() => pick(['a', 'b', 'B', 'é', '😀', 'ｚ']), () => `t${Math.floor(3000 ** random())}`])),
    price: shaped(pick([() => pick(PRICES), () => Math.floor(random() * 50) * 5 - 20, (i) => i, () => 7])),
    at: shaped(
      pick([
        () => Math.floor(random() * 900 * DAY) - 30 * DAY,
        () => Math.floor(random() * 90) * DAY,
        (i) => i * 3_600_000,
      ]),
    ),
    genre: shaped(() => pick(GENRES)),
    rank: shaped(() => pick([0, 0.5, 1, 2, 40])),
  };
  const word = () =>
    pick(['plum', 'plum', 'plum', 'pear', 'jam', random() < 0.02 ? 'rare' : 'x', `p${Math.floor(random() * 9)}`]);
  const document = (id, i) => ({
    id,
    text: Array.from({ length: 1 + Math.floor(random() * 3) }, word).join(' '),
    ...Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, make(i)])),
  });
  return { random, document };
}

async function build({ seed, size, commits, churn, merge, remote, cacheBytes }) {
  const { random, document } = generator(seed);
  const directory = new MemoryDirectory();
  const writer = await createIndex(directory, { fields: FIELDS, store: false, autoMerge: false });
  const live = new Map();
  for (let i = 0; i < size; i++) {
    const isOld = random() < churn;
    const id = `d${isOld ? Math.floor(random() * i) : i}`;
    live.delete(id);
    if (isOld && random() < 0.5) await writer.delete(id);
    else await writer.add(live.set(id, document(id, i)).get(id));
    if (random() < commits / size) await writer.commit();
  }
  await (merge ? writer.merge({ maxSegments: merge }) : writer.commit());
  await writer.close();
  expect((await verifyIndex(directory)).problems).toEqual([]);
  const open = () =>
    openIndex(Object.assign(new MemoryDirectory(directory.files), { remote }), { cacheBytes, fetchWholeBelow: 0 });
  return { open, plain: await openIndex(directory), live };
}

const some = (record) => fc.record(record, { requiredKeys: [] });
const BOUNDS = {
  tag: fc.constantFrom('', 'a', 'b', 't1', 't20', 't5', 'é'),
  price: fc.oneof(fc.constantFrom(...PRICES), fc.integer({ min: -30, max: 6000 })),
  at: fc.integer({ min: -40, max: 900 }).map((days) => days * DAY),
};
const bounds = (field) =>
  fc
    .tuple(fc.constantFrom('gt', 'gte', ''), BOUNDS[field], fc.constantFrom('lt', 'lte', ''), BOUNDS[field])
    .map(([low, from, high, to]) => ({ ...(low && { [low]: from }), ...(high && { [high]: to }) }));
const filter = fc.oneof(
  fc.constant({}),
  ...Object.keys(BOUNDS).map((field) => fc.record({ [field]: bounds(field) })),
  some({ price: bounds('price'), at: bounds('at'), genre: fc.record({ is: fc.subarray(GENRES) }) }),
);
const field = fc.constantFrom('tag', 'price', 'at', 'genre');
const key = fc.oneof(
  fc.constant('score'),
  ...Array(3).fill(fc.record({ field, order: fc.constantFrom('asc', 'desc') })),
);
const ranges = (name) =>
  fc.array(bounds(name), { maxLength: 3 }).map((all) => all.map((each, i) => ({ ...each, name: `r${i}` })));
const limit = fc.constantFrom(undefined, 1, 4, Infinity);
const facetOptions = fc
  .tuple(
    fc.oneof(
      fc.record({ field, limit }),
      fc.record({ field: fc.constantFrom('tag', 'genre'), limit, prefix: fc.constantFrom('t1', 'COMÉ', 'dra', 'b') }),
      fc.constantFrom('price', 'at').chain((name) => fc.record({ field: fc.constant(name), ranges: ranges(name) })),
      fc.record({ field: fc.constant('at'), limit, interval: fc.constantFrom('year', 'month', 'day') }),
      fc.record({ field: fc.constantFrom('price', 'at'), extremes: fc.constant(true) }),
    ),
    fc.boolean(),
  )
  .map(([options, ignoreOwnFilter]) => ({ ...options, ignoreOwnFilter }));
const call = fc.record({
  query: fc.constantFrom(
    { type: 'all' },
    'plum',
    'rare',
    'pear jam',
    '+plum -jam',
    '+plum +pear',
    '"plum plum"',
    'p*',
    'absent',
  ),
  filter,
  limit: fc.constantFrom(1, 3, 10, 40),
  offset: fc.constantFrom(0, 0, 2),
  order: fc.oneof(
    fc.record({ sort: fc.array(key, { minLength: 1, maxLength: 3 }) }),
    some({ sort: fc.array(key, { minLength: 1, maxLength: 2 }), boostBy: fc.constant('rank') }),
  ),
  extras: fc.oneof(
    fc.constant({}),
    some({
      total: fc.constant(true),
      facets: fc.dictionary(fc.constantFrom('one', 'two', '__proto__'), facetOptions, {
        maxKeys: 3,
        noNullPrototype: true,
      }),
      groupBy: fc.record({ field, limit: fc.constantFrom(undefined, 1, 5) }),
    }),
  ),
});

const bare = (matches) => matches.map(({ document, score }) => ({ id: document.id, score }));

async function compare({ plain, live }, index, { query, filter, limit, offset, order, extras }) {
  const scores = new Map(
    (await plain.search(query, { limit: Infinity, load: false, fields: ['text'] })).hits.map(({ id, score }) => [
      id,
      score,
    ]),
  );
  const found = [...live.values()].filter(({ id }) => scores.has(id));
  const matches = sorted(
    found.filter((each) => passes(each, filter)).map((document) => ({ document, score: scores.get(document.id) })),
    order,
  );
  const options = { fields: ['text'], filter, limit, load: false, ...order, ...extras };
  const result = await index.search(query, { ...options, offset });
  expect(result.total).toBe(extras.total && matches.length);
  for (const [name, each] of Object.entries(extras.facets ?? {})) {
    const others = Object.fromEntries(
      Object.entries(filter).filter(([own]) => !(each.ignoreOwnFilter && own === each.field)),
    );
    expect(result.facets[name]).toEqual(
      facet(
        found.filter((document) => passes(document, others)),
        each,
      ),
    );
  }
  if (extras.groupBy) {
    const groups = grouped(matches, extras.groupBy).slice(offset, offset + limit);
    return expect(result.groups).toEqual(groups.map((group) => ({ ...group, hits: bare(group.hits) })));
  }
  for (let [page, at] = [result, offset], left = 3; left > 0; left--) {
    expect(page.hits).toEqual(bare(matches.slice(at, (at += limit))));
    expect(page.next !== undefined).toBe(at < matches.length);
    if (page.next === undefined) break;
    page = await index.search(query, { ...options, after: page.next });
  }
}

const setup = (size) =>
  fc.record({
    seed: fc.nat(),
    size,
    commits: fc.constantFrom(0, 1, 4),
    churn: fc.constantFrom(0, 0.2),
    merge: fc.constantFrom(0, 0, 1, 2),
    remote: fc.boolean(),
    cacheBytes: fc.constantFrom(undefined, undefined, 0),
  });

test.each([
  ['within one block', fc.integer({ min: 1, max: 300 }), 80, 12],
  ['over several blocks', fc.constantFrom(4097, 9000, 13_000), 10, 14],
])('%s', async (_, size, numRuns, length) => {
  await fc.assert(
    fc.asyncProperty(setup(size), fc.array(call, { minLength: length, maxLength: length }), async (chosen, calls) => {
      const built = await build(chosen);
      const warm = await built.open();
      for (const [i, each] of calls.entries()) await compare(built, i % 2 ? warm : await built.open(), each);
    }),
    { numRuns, endOnFailure: true },
  );
});

test('with so many matches that they are counted apart, and after so many queries that columns have sketches', async () => {
  const chosen = setup(fc.constant(24_000)).map((each) => ({ ...each, remote: false, cacheBytes: undefined }));
  const dense = fc.tuple(call, fc.constantFrom('plum', '+plum +pear', 'plum jam', { type: 'all' }));
  await fc.assert(
    fc.asyncProperty(chosen, fc.array(dense, { minLength: 12, maxLength: 12 }), async (each, calls) => {
      const built = await build(each);
      const index = await built.open();
      for (const field of Array(3).fill(['tag', 'price', 'at', 'genre']).flat()) {
        for (const order of ['asc', 'desc'])
          await index.search('plum', { sort: { field, order }, limit: 150, load: false });
      }
      for (const [rest, query] of calls) await compare(built, index, { ...rest, query });
    }),
    { numRuns: 3, endOnFailure: true },
  );
});
