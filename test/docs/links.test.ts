/** Every link between pages leads to a file, and to a heading that it has. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import Slugger from 'github-slugger';
import { expect, test } from 'vitest';
import { REPOSITORY } from '../support/bundles.js';
import { tokensOf } from './pages.js';

const MANUAL = readdirSync(`${REPOSITORY}/docs`)
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

/** The links and images of a page that stay within the repository. */
function linksOf(page: string) {
  return tokensOf(page)
    .flatMap(({ children }) => children ?? [])
    .flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? [])
    .filter((link) => !/^\w+:/.test(link))
    .map((link) => {
      const [path, anchor] = decodeURI(link).split('#');
      return { link, anchor, target: path ? posix.join(posix.dirname(page), path) : page };
    });
}

/** As GitHub makes them. */
function anchorsOf(page: string): string[] {
  const slugger = new Slugger();
  return tokensOf(page)
    .filter((_, i, tokens) => tokens[i - 1]?.type === 'heading_open')
    .map(({ children }) => slugger.slug(children!.map(({ content }) => content).join('')));
}

test.each(['README.md', 'bench/README.md', 'corpora/README.md', ...MANUAL])(
  'the links of %s lead somewhere',
  (page) => {
    const broken = linksOf(page).filter(
      ({ target, anchor }) => !existsSync(`${REPOSITORY}/${target}`) || (anchor && !anchorsOf(target).includes(anchor)),
    );
    expect(broken.map(({ link }) => link)).toEqual([]);
  },
);

test.each(['README.md', ...MANUAL])('the links of %s stay within the package', (page) => {
  const { files } = JSON.parse(readFileSync(`${REPOSITORY}/package.json`, 'utf8'));
  const packed = ['README.md', 'LICENSE', ...files];
  expect(linksOf(page).filter(({ target }) => !packed.includes(target.split('/')[0]))).toEqual([]);
});

test('the README links to every page of the manual', () => {
  expect(linksOf('README.md').map(({ target }) => target)).toEqual(expect.arrayContaining(MANUAL));
});
