/** `export`, `copy`, deleting by query, and the flags for budgets and unused fields. */
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { openWriter } from '../../src/node/index.js';
import { documentsIn, using } from '../support/index-state.js';
import { writeIndex } from '../support/indexes.js';
import { corpusFolder } from '../support/published.js';
import { freePath, jsonOf, outputOf, refusalOf, start, termstone } from './support.js';

const V1 = fileURLToPath(new URL('../fixtures/v1/index', import.meta.url));
const FIELDS = {
  title: { type: 'text', boost: 2.5, exact: true },
  code: 'keyword',
  day: 'date',
  size: 'number',
  spare: 'number',
};
const DOCUMENTS = [
  { id: 'a', title: 'Häuser \u202e\u009b', code: '007', day: 5, size: 1e300, extra: { list: [{ a: null }, []] } },
  { id: '2', title: ['x', ''], code: 'N/A', day: '2024-01', size: 2, empty: '', nothing: null, $termstone: 'own' },
];

const small = (options = {}) => writeIndex(freePath(), [DOCUMENTS], { fields: FIELDS, language: 'de', ...options });
const parsed = (lines) =>
  lines
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
const stateOf = (location) =>
  using(location, async (index) => ({
    fields: [...index.fields],
    analyzer: (await index.inspect()).analyzer.name,
    documents: await documentsIn(index),
  }));

async function rebuilt(input, flags = [], out = freePath()) {
  await outputOf(['index', '-', '--out', out, ...flags], { input });
  return stateOf(out);
}

test('every line of an export is a document, and index rebuilds from them', async () => {
  const index = await small();
  const lines = await outputOf(['export', index]);
  expect(lines).not.toMatch(/[\u202e\u009b]/);
  expect(parsed(lines)).toEqual([{ ...DOCUMENTS[0], $termstone: expect.any(Object) }, DOCUMENTS[1]]);
  expect(await rebuilt(lines)).toEqual(await stateOf(index));
  expect(parsed(await outputOf(['export', index, '--no-schema']))).toEqual(DOCUMENTS);
  expect(await jsonOf(['export', index, 'haus', '--load', 'code'])).toEqual([{ id: 'a', code: '007' }]);
  expect(await jsonOf(['export', index, 'absent'])).toEqual([]);
});

test('one long document is an export too, and an index that infers fields goes on doing so', async () => {
  const index = await writeIndex(freePath(), [[{ text: 'plum '.repeat(100_000), a: { b: 1 } }]]);
  const lines = await outputOf(['export', index]);
  expect(await rebuilt(lines)).toEqual(await stateOf(index));
  const { fields } = await rebuilt(`${lines}{"id":"more","year":1}\n`);
  expect(fields.map(([name]) => name)).toEqual(['text', 'a.b', 'year']);
});

test('flags, and an index that is appended to, win over the definition', async () => {
  const lines = await outputOf(['export', await small(), '--filter', 'size=2']);
  const changed = await rebuilt(lines, ['--language', 'en', '--field', 'size:keyword']);
  expect(changed.analyzer).toBe('termstone/en');
  expect(Object.fromEntries(changed.fields)).toMatchObject({ size: { type: 'keyword' }, title: { boost: 2.5 } });
  const existing = await writeIndex(freePath(), [[{ title: 'x' }]], { language: 'fr' });
  const appended = await rebuilt(lines, ['--append'], existing);
  expect(appended).toMatchObject({ analyzer: 'termstone/fr', documents: [{ id: '0' }, { id: '2' }] });
  expect(Object.fromEntries(appended.fields)).toMatchObject({ code: { type: 'keyword' }, title: { boost: 1 } });
  const input = lines.replace('"version":1', '"version":9');
  expect(await refusalOf(1, ['index', '-', '--out', freePath()], { input })).toMatch(/line 1: .*version 9/);
});

test('format 1 is rebuilt, with a warning of what was not stored', async () => {
  const { status, stdout, stderr } = await termstone(['export', V1]);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .*"secret" that were not stored/)]);
  expect(await rebuilt(stdout)).toEqual(await stateOf(V1));
});

test('an export ends quietly when its reader leaves', async () => {
  const { child, ended } = start(['export', await corpusFolder(1500)]);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test('copy says what it did, and what it will not do', async () => {
  const [index, copy] = [await small(), freePath()];
  expect(await outputOf(['copy', index, copy])).toMatch(/^Copied \d+ files .* has 2 documents in 1 segment/);
  expect(await outputOf(['copy', index, copy])).toMatch(/^Nothing to copy/);
  expect(await refusalOf(1, ['copy', V1, copy])).toMatch(/another index.*--overwrite/);
  expect(await jsonOf(['copy', V1, copy, '--overwrite'])).toMatchObject({ changed: true, documents: 1539 });
});

test('delete takes a query or a filter, and merge frees the fields that are left unused', async () => {
  const index = await small();
  for (const call of [[], ['a', '--where', 'x'], ['--where', '', '--filter', 'size=2'], ['--filter', 'sise=2']]) {
    await refusalOf(2, ['delete', index, ...call]);
  }
  expect(await jsonOf(['delete', index, '--where', 'haus', '--filter', 'size=2'])).toMatchObject({ deleted: 0 });
  expect(await outputOf(['delete', index, '--where', 'haus'])).toMatch(/^Deleted 1 document; the index has 1 /);
  expect(await jsonOf(['merge', index, '--free-fields', 'all'])).toMatchObject({ freedFields: ['spare'] });
});

test('inspect shows metadata', async () => {
  const index = await small();
  const writer = await openWriter(index);
  await writer.commit({ metadata: { checkpoint: '17\u009b' } });
  await writer.close();
  expect(await outputOf(['inspect', index])).toMatch(/Metadata\n +checkpoint +"17\\u009b"/);
});

test('--budget sets or lifts the limits of a query', async () => {
  for (const command of ['search', 'count', 'export', 'complete']) {
    expect(await refusalOf(1, [command, V1, command === 'complete' ? 'm' : 'm*', '--budget', 'work=1'])).toMatch(
      /raise the limit with --budget work=STEPS/,
    );
  }
  expect(await outputOf(['count', V1, 'm*', '--budget', 'work=none,memory=1GiB'])).toBe(
    await outputOf(['count', V1, 'm*', '--budget', 'none']),
  );
  expect(await refusalOf(1, ['count', V1, 'm*', '--budget', 'memory=1KiB'])).toMatch(/with --budget memory=SIZE/);
  await refusalOf(2, ['count', V1, 'm*', '--budget', '5']);
});
