/** Sorts, facets and groups on the command line. */
import { beforeEach, expect, test } from 'vitest';
import { scratchFolder, writeIndex } from '../support/indexes.js';
import { freePath, jsonLines, outputOf, termstone } from './support.js';

const FILMS = [
  { id: 'a', title: 'Plum', genre: 'Dark Comedy', year: 2001, seen: '2024-01-05' },
  { id: 'b', title: 'Pear', genre: 'Comedy', year: 2004, seen: '2024-03-01' },
  { id: 'c', title: 'Quince', genre: ['Drama\u001b[2J', 'Comedy'], year: 2002, seen: '2024-03-09' },
  { id: 'd', title: 'Damson' },
];

let index;
beforeEach(async () => {
  const fields = { title: 'text', genre: { type: 'text', exact: true }, year: 'number', seen: 'date' };
  index = await writeIndex(scratchFolder(), [FILMS], { fields });
});

test('--field declares an exact text', async () => {
  const [out, input] = [freePath(), jsonLines(FILMS)];
  await outputOf(['index', '-', '--out', out, '--field', 'title:exact:2'], { input });
  expect(await outputOf(['inspect', out])).toMatch(/title +text, exact +2/);
});

const json = async (...args) => JSON.parse(await outputOf(['search', index, ...args, '--json']));
const ids = ({ hits }) => hits.map(({ id }) => id).join('');

test('a sort needs no query, shows its fields, and pages with --after', async () => {
  const first = await json('--sort', 'year:desc,score', '--limit', '2');
  expect([ids(first), ids(await json('--sort', 'year:desc,score', '--after', first.next))]).toEqual(['bc', 'ad']);
  const { stdout, stderr } = await termstone(['search', index, '--sort', 'year', '--limit', '1'], {
    terminal: true,
    env: { NO_COLOR: '1' },
  });
  expect(stdout).toMatch(/^1\. Plum[^]*year +2001/);
  expect(stderr).toMatch(/--after [\w-]+/);
});

test('facets are drawn as bars, with their values as text', async () => {
  const output = await outputOf(['search', index, '--limit', '0', '--facet', 'genre', '--facet', 'seen:month']);
  expect(output).toMatch(/^genre\n +Comedy +2 +█{30}\n +Dark Comedy +1 +█{15}\n +Drama\\u001b\[2J +1 /);
  expect(output).toMatch(/seen\n +2024-01 +1 .*\n +2024-03 +2 /);
});

test('a filter on an exact text takes whole values, which a facet can leave out', async () => {
  const facets = ['genre:com*', 'year:..2002,2002..', 'year:extremes'].flatMap((each) => ['--facet', each]);
  const result = await json('--filter', 'genre=Dark Comedy', '--ignore-own-filter', ...facets);
  expect(ids(result)).toBe('a');
  expect(result.facets).toEqual({
    genre: [{ value: 'Comedy', count: 2 }],
    'year:..2002,2002..': [
      { value: '..2002', count: 1 },
      { value: '2002..', count: 0 },
    ],
    'year:extremes': [
      { value: 2001, count: 1 },
      { value: 2001, count: 1 },
    ],
  });
});

test('groups have a heading each', async () => {
  const output = await outputOf(['search', index, '--group-by', 'genre:1', '--boost-by', 'year', '--no-snippet']);
  expect(output).toMatch(/^Comedy +2 matches\n +1\. Pear[^]*\(none\) +1 match\n +1\. Damson/);
});

test.each([
  [['--sort', 'yeer'], 'did you mean "year"'],
  [['--sort', 'year:down'], '--sort takes'],
  [['--sort', 'title'], 'it is a text field. Index it with --field NAME:exact'],
  [['--facet', 'title'], 'it is a text field. Index it with --field NAME:exact'],
  [['--facet', 'year:often'], '--facet takes'],
  [['--group-by', 'year:x'], '--group-by takes'],
  [['plum', '--after', 'x'], 'must be the `next`'],
])('%j is a wrong call', async (args, message) => {
  expect(await termstone(['search', index, ...args])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
