/** The commands and their flags. Each is a promise: one may be added here, and none removed. */
import { expect, test } from 'vitest';
import { outputOf } from './support.js';

const REMOTE = '--timeout --retries --retry-for';
const QUERY = '--forgiving --plain --and --as-you-type --field --filter --budget';

const FLAGS = {
  index: `${REMOTE} -q --quiet -o --out --dry-run --append --overwrite --language --no-store --memory --max-file-size
    --file-suffix --field --schema --id --base --date-order --epoch-seconds --decimal --format --encoding --delimiter
    --header-row --columns --sheet --records --selector --all-files --ignore --skip-invalid`,
  delete: `${REMOTE} ${QUERY} --where`,
  merge: `${REMOTE} --max-segments --free-fields`,
  copy: `${REMOTE} --overwrite`,
  site: '-o --out --language --exclude --base --inject --serve --port -q --quiet',
  search: `${REMOTE} ${QUERY} --limit --offset --total --count --load --no-load --no-snippet --explain --max-expansions
    --sort --after --boost-by --facet --ignore-own-filter --group-by`,
  count: `${REMOTE} ${QUERY}`,
  complete: `${REMOTE} --forgiving --field --limit --budget`,
  get: REMOTE,
  export: `${REMOTE} ${QUERY} --load --no-schema`,
  serve: '--port --host',
  lookup: `${REMOTE} --field --limit --positions`,
  terms: `${REMOTE} --field --from --to --limit`,
  inspect: REMOTE,
  verify: REMOTE,
};

test('there are these commands, and no others', async () => {
  const listed = [...(await outputOf(['--help'])).matchAll(/^ {2}([a-z]+) {2}/gm)].map(([, name]) => name);
  expect(listed.sort()).toEqual([...Object.keys(FLAGS), 'help'].sort());
});

test.each(Object.entries(FLAGS))('%s has these flags, and no others', async (command, flags) => {
  const help = await outputOf([command, '--help']);
  const listed = help.match(/(?<=^ {2})(-\w, )?--[a-z-]+/gm)!.flatMap((names) => names.split(', '));
  expect(listed.sort()).toEqual(`-h --help --json ${flags}`.split(/\s+/).sort());
});
