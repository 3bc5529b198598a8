/** `termstone/reader`, as built for browsers and for Node. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { LANGUAGES } from '../../src/analysis/languages.js';
import { PINNED_TERMS } from '../analysis/pinned-terms.js';
import { asJson, BROWSER_DIST, REPOSITORY, runModule } from '../support/bundles.js';
import { scratchFolder, writeIndex } from '../support/indexes.js';
import { answersOf, corpusFolder, hosted, opened, SEARCHES, SIZES } from '../support/published.js';

const json = JSON.stringify;
const ANSWERS = `(index) => (${answersOf})(index, ${json(SEARCHES)}, true)`;

test('it takes under 90 kB gzipped', () => {
  expect(gzipSync(readFileSync(join(BROWSER_DIST, 'reader.js'))).length).toBeLessThan(90_000);
});

describe.each(['browser', 'node'])('for %s', (runtime) => {
  const file = join(REPOSITORY, 'dist', runtime, 'reader.js');
  const start = `import * as reader from './dist/${runtime}/reader.js';`;

  test('it loads nothing, and holds neither the writer, nor S3, nor the calls that list an index', () => {
    expect(
      readFileSync(file, 'utf8').match(
        /\bimport\(|memoryBudget|deflate(Raw)?Sync\(|AWS_|Sastrawi|lookupBatch|sparseEntries/g,
      ),
    ).toBeNull();
  });

  test('that one file gives the answers of the whole library', async () => {
    const [alone, folder] = [scratchFolder(), await corpusFolder(SIZES.large)];
    cpSync(file, join(alone, 'reader.mjs'));
    const locations = [(await hosted(folder)).url, ...(runtime === 'node' ? [folder] : [])];
    const answers = await runModule(
      alone,
      `import { openIndex } from './reader.mjs';
      const indexes = await Promise.all(${json(locations)}.map((location) => openIndex(location)));
      console.log(JSON.stringify(await Promise.all(indexes.map(${ANSWERS}))));`,
    );
    const expected = asJson(await answersOf(await opened(folder), SEARCHES, true));
    expect(answers).toEqual(locations.map(() => expected));
  });

  test('another language is passed in, and what it lacks is named with the remedy', async () => {
    const { url } = await hosted(await writeIndex(scratchFolder(), [['Häuser']], { language: 'de' }));
    const results = await runModule(
      REPOSITORY,
      `${start}
      import de from 'termstone/languages/de';
      import fr from 'termstone/languages/fr';
      const count = (url, languages) =>
        reader.openIndex(url, { languages }).then((index) => index.count('Haus'), ({ code, message }) => code + message);
      const url = ${json(url)};
      const counts = [count(url, [fr, de]), count(url, [fr]), count(url, ['de']), count('s3://bucket/idx')];
      console.log(JSON.stringify(await Promise.all(counts)));`,
    );
    expect(results).toEqual([
      1,
      expect.stringMatching(/^UNSUPPORTED.*import de from 'termstone\/languages\/de'/),
      expect.stringMatching(/^INVALID_INPUT.*languages must be/),
      expect.stringMatching(/^UNSUPPORTED.*S3/),
    ]);
  });
});

test.each([
  ['termstone/reader', '[(await import("termstone/languages/" + language)).default]'],
  ['termstone', '[]'],
])('%s gives the pinned terms in every language', async (entry, languages) => {
  const stemmed = await runModule(
    REPOSITORY,
    `import { createAnalyzer } from '${entry}';
    const sound = [];
    for (const [language, pinned] of Object.entries(${json(PINNED_TERMS)})) {
      const { normalize, stem } = await createAnalyzer(language, { languages: ${languages} });
      const holds = ([term, words]) => words.split(' ').every((word) => stem(normalize(word)) === term);
      if (Object.entries(pinned).every(holds)) sound.push(language);
    }
    console.log(JSON.stringify(sound.sort()));`,
  );
  expect(stemmed).toEqual(LANGUAGES.filter((language) => language !== 'none').sort());
});

test("in Node, it takes nothing from the other entries' platform", async () => {
  const count = await runModule(
    REPOSITORY,
    `import { createIndex } from 'termstone';
    import { openIndex } from 'termstone/reader';
    const folder = ${json(scratchFolder())};
    const writer = await createIndex(folder);
    await writer.add({ id: 'a', text: 'plum '.repeat(999) });
    await writer.commit();
    await writer.close();
    console.log(await (await openIndex(folder)).count('plum'));`,
  );
  expect(count).toBe(1);
});
