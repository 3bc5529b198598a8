/** `<termstone-search>` in Chromium, on a site that the command indexed, behind nginx with a strict policy. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BROWSER_DIST, REPOSITORY, run } from '../support/bundles.js';
import { launchChromium, visit, type Visit } from '../support/chromium.js';
import { startNginx, type Nginx } from '../support/nginx.js';
import { ask, markedWords, part, settled, texts, violations } from '../support/search-box.js';

const BOX = '<termstone-search></termstone-search>';
const MARKUP = '<img src=x onerror=alert(1)>';
const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };

function html({ title = 'Host', head = '', body = '', box = BOX, root = 'lang="en"' }): string {
  return `<!doctype html><html ${root}><head><meta charset="utf-8"><title>${title}</title>
    <meta name="viewport" content="width=device-width">
    <meta http-equiv="Content-Security-Policy" content="require-trusted-types-for 'script'; trusted-types 'none'">
    ${head}<script type="module" src="/termstone/search.js"></script></head>
    <body><header>${box}</header><main><h1>${title}</h1>${body}</main></body></html>`;
}

const inert = MARKUP.replace('<', '&lt;');
const PAGES = {
  'index.html': html({ body: '<input aria-label="Name"><a href="jam.html">Next</a>' }),
  'jam.html': html({
    title: 'Plum jam',
    body: `<p>A preserve.</p><h2 id="boil">Boiling</h2><p>Add sugar to plums, and stir well.</p>
      <h2 id="sugar">Sugar</h2><p>Weigh the sugar. Stir.</p>`,
  }),
  'markup.html': html({
    title: `Hostile ${inert}`,
    body: `<p data-pagefind-filter="kind">${inert}</p><h2 id="x">Hostile ${inert} part</h2><p>Hostile ${inert}</p>`,
  }),
  'fa.html': html({ root: 'lang="fa" dir="rtl"', title: 'مربای آلو', body: '<p>آلو را با شکر بجوشانید.</p>' }),
  ...Object.fromEntries(
    Array.from({ length: 23 }, (_, i) => [
      `notes/${i + 1}.html`,
      html({
        title: `Note ${i + 1}`,
        head: `<meta property="article:published_time" content="2024-03-${`${i + 1}`.padStart(2, '0')}">`,
        body: `<p>The orchard diary.</p><p data-pagefind-filter="season">${i < 3 ? 'spring' : 'autumn'}</p>
          <p data-pagefind-filter="row">r${i % 10}</p>`,
      }),
    ]),
  ),
};

let browser: Browser;
let nginx: Nginx;
let hosts = 0;

function publish(name: string, text: string): void {
  mkdirSync(dirname(join(nginx.root, name)), { recursive: true });
  writeFileSync(join(nginx.root, name), text);
}

beforeAll(async () => {
  [browser, nginx] = [await launchChromium(), await startNginx()];
  for (const [name, text] of Object.entries(PAGES)) publish(name, text);
  await run(REPOSITORY, process.execPath, 'dist/node/cli.js', 'site', nginx.root);
  publish('dark.css', '.dark body { background: #111; color: #eee }');
});
afterAll(async () => {
  await browser?.close();
  await nginx?.stop();
});

/** Visits a page of the site, or a new one that is not in the index. */
function at(page: string | Parameters<typeof html>[0], options?: BrowserContextOptions): Promise<Visit> {
  const name = typeof page === 'string' ? page : `host-${hosts++}.html`;
  if (typeof page !== 'string') publish(name, html(page));
  return visit(browser, nginx.site + name, options);
}

async function searching(query: string, ...where: Partial<Parameters<typeof at>>): Promise<Visit> {
  const tab = await at(where[0] ?? '', where[1]);
  await tab.page.keyboard.press('/');
  await ask(tab.page, query);
  return tab;
}

const isOpen = (page: Page) => part(page, 'dialog').first().isVisible();
const status = (page: Page) => part(page, 'status').textContent();
const hasFocus = (page: Page, selector: string) => page.locator(selector).evaluate((node) => node.matches(':focus'));

/** Holds back the requests that match, until the function that it gives is called. */
async function hold(page: Page, url: string): Promise<() => void> {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(url, (route) => released.then(() => route.continue()));
  return release;
}

/** Puts a stand-in for the engine, whose `search` has this body. `answer` makes an answer of one page. */
function standIn(page: Page, search: string): Promise<unknown> {
  const body = `const answer = (title, more) => ({ total: 1, filters: {}, words: [], results: [{ url: '/', bestUrl: '/',
      title, titleMarks: [], snippet: '', snippetMarks: [], sections: [], meta: {}, filters: {}, ...more }] });
    export const openSite = async () => ({ sorts: [], async search(text) { ${search} } });`;
  return page.route('**/site.js', (route) => route.fulfill({ contentType: 'text/javascript', body }));
}

describe('loading', () => {
  test('a page loads one small file, and the rest on first use', async () => {
    const { page, requests } = await at('');
    const scripts = () => requests.filter((url) => url.includes('/termstone/')).map((url) => url.split('/').at(-1));
    expect(scripts()).toEqual(['search.js']);
    expect(gzipSync(readFileSync(join(BROWSER_DIST, 'site/search.js'))).length).toBeLessThan(6000);
    // The panel does not wait for the engine.
    await hold(page, '**/site.js');
    await page.keyboard.press('/');
    await expect.poll(() => scripts().sort()).toEqual(['panel.js', 'search.js', 'site.js']);
  });

  test('keys and Enter that come before the engine are not lost', async () => {
    const { page } = await at('');
    const release = await hold(page, '**/{site,panel}.js');
    await page.keyboard.type('/weigh\n');
    await expect.poll(() => status(page)).toBe('Searching…');
    release();
    await page.waitForURL('**/jam.html#sugar');
  });

  test.each(['site.js', 'panel.js', '*/**'])('a failure to load %s is shown, and can be retried', async (name) => {
    const { page } = await at('');
    const lost = (url: URL) =>
      url.pathname.includes('/termstone/') &&
      (name.endsWith('.js') ? url.pathname.endsWith(name) : !url.pathname.endsWith('.js'));
    await page.route(lost, (route) => route.fulfill({ status: 404 }));
    await page.evaluate(() => addEventListener('termstone-error', ({ detail }) => (window.heard = detail.error)));
    await page.keyboard.press('/');
    await ask(page, 'plum');
    expect(await status(page)).toBe('The search could not be loaded.');
    expect([await page.evaluate('heard instanceof Error'), await violations(page)]).toEqual([true, []]);
    await page.unroute(lost);
    await page.getByRole('button', { name: 'Try again' }).click();
    await settled(page);
    expect([await texts(page, 'title'), await part(page, 'retry').isVisible()]).toEqual([['Plum jam'], false]);
  });

  test.each(["answer('old')", "Promise.reject(new Error('old'))"])('a late %s is never shown', async (late) => {
    const { page } = await at('');
    await standIn(
      page,
      `if (text !== 'slow') return answer(text); await new Promise((go) => (window.go = go)); return ${late};`,
    );
    await page.keyboard.press('/');
    await part(page, 'input').fill('slow');
    await expect.poll(() => page.evaluate('!!window.go')).toBe(true);
    await ask(page, 'quick');
    await page.evaluate('go(), new Promise((resolve) => setTimeout(resolve))');
    expect([await texts(page, 'title'), await status(page)]).toEqual([['quick'], '1 result']);
  });
});

describe('the keyboard', () => {
  test.each(['/', 'Control+k', 'Meta+k'])('%s opens, and Escape gives the focus back', async (key) => {
    const { page } = await at('');
    await page.focus('main a');
    await page.keyboard.press(key);
    expect([await hasFocus(page, '[part=input]'), await part(page, 'input').inputValue()]).toEqual([true, '']);
    await ask(page, 'plum');
    await page.keyboard.press('Escape');
    expect([await isOpen(page), await hasFocus(page, 'main a')]).toEqual([false, true]);
  });

  test('Ctrl-K, the button and the backdrop close it, and it opens again with its results', async () => {
    const { page } = await searching('plum');
    for (const close of [
      () => page.keyboard.press('Control+k'),
      () => part(page, 'close').click(),
      () => page.mouse.click(5, 5),
    ]) {
      await close();
      expect(await isOpen(page)).toBe(false);
      await page.keyboard.press('/');
      expect(await part(page, 'title').isVisible()).toBe(true);
    }
  });

  test('closing gives up the focus at once, so that the next key reaches the page', async () => {
    const { page } = await searching('plum');
    const focused = await page.locator('termstone-search').evaluate((box) => {
      box.close();
      return box.shadowRoot.activeElement?.localName;
    });
    expect(focused).not.toBe('input');
  });

  test('the arrows move among pages and sections, and tell a screen reader', async () => {
    const { page } = await searching('stir');
    const anchors = await part(page, 'link').evaluateAll((links) => links.map((link) => link.hash.slice(1)));
    expect(anchors.toSorted()).toEqual(['boil', 'sugar']);
    const active = async () => {
      const id = await part(page, 'input').getAttribute('aria-activedescendant');
      return (await page.locator(`#${id}[aria-selected=true]`).getAttribute('href')).split('#')[1];
    };
    const seen = [await active()];
    for (const key of ['ArrowDown', 'ArrowDown', 'ArrowUp']) seen.push(await page.keyboard.press(key).then(active));
    expect(seen).toEqual([...anchors, ...anchors]);
    await page.keyboard.press('Enter');
    await page.waitForURL(`**/jam.html#${anchors[1]}`);
  });

  test('Enter waits for the results of what was typed', async () => {
    const { page } = await searching('orchard');
    await page.keyboard.press('Control+a');
    await page.keyboard.type('weigh\n');
    await page.waitForURL('**/jam.html#sugar');
  });

  test("the page keeps its inputs and the keys that it takes, and hears none of the box's", async () => {
    const { page } = await at('');
    await page.getByLabel('Name').pressSequentially('a/b');
    expect([await page.getByLabel('Name').inputValue(), await isOpen(page)]).toEqual(['a/b', false]);
    await page.focus('main a');
    await page.evaluate(() => {
      window.heard = [];
      document.onkeydown = (event) => void (heard.push(event.key), event.key === '/' && event.preventDefault());
    });
    await page.keyboard.press('/');
    expect(await isOpen(page)).toBe(false);
    await page.keyboard.press('Control+k');
    await page.keyboard.type('n/p');
    expect([await page.evaluate('heard'), await part(page, 'input').inputValue()]).toEqual([
      ['/', 'Control', 'k'],
      'n/p',
    ]);
  });

  test('an input method keeps its Enter, and its half words are not called failures', async () => {
    const { page } = await searching('plum');
    const session = await page.context().newCDPSession(page);
    await page.keyboard.press('Control+a');
    await session.send('Input.imeSetComposition', { text: 'けんさ', selectionStart: 3, selectionEnd: 3 });
    await settled(page);
    await part(page, 'input').dispatchEvent('keydown', { key: 'Enter', isComposing: true });
    expect([await status(page), await isOpen(page)]).toEqual(['1 result', true]);
    await session.send('Input.insertText', { text: '検索' });
    await settled(page);
    expect(await texts(page, 'none')).toEqual(['No results for “検索”']);
    // Android's keyboards compose every word.
    await page.keyboard.press('Control+a');
    await session.send('Input.imeSetComposition', { text: 'zzzz', selectionStart: 4, selectionEnd: 4 });
    await settled(page);
    expect(await texts(page, 'none')).toEqual(['No results for “zzzz”']);
  });

  test('of several boxes, the first that is in sight opens', async () => {
    const { page } = await at({ box: `<div hidden>${BOX}</div>${BOX}${BOX}` });
    await page.keyboard.press('/');
    const open = await part(page, 'dialog').evaluateAll((dialogs) => dialogs.map((dialog) => dialog.open));
    expect(open).toEqual([false, true, false]);
  });

  test("other hotkeys and the site's own button can take the place of ours", async () => {
    const box = '<button id="own"><b>Find</b></button><termstone-search hotkeys="s" trigger="#own"></termstone-search>';
    const { page } = await at({ box });
    await page.keyboard.press('/');
    expect([await isOpen(page), await part(page, 'button').isVisible()]).toEqual([false, false]);
    for (const open of [() => page.keyboard.press('s'), () => page.click('#own b')]) {
      await open();
      expect(await isOpen(page)).toBe(true);
      await page.keyboard.press('Escape');
    }
  });
});

describe('results', () => {
  test('more come by click and by key, each once', async () => {
    const { page } = await searching('orchard');
    expect([await status(page), await part(page, 'result').count()]).toEqual(['23 results', 10]);
    await page.keyboard.press('ArrowUp');
    await page.keyboard.press('Enter');
    await expect.poll(() => part(page, 'result').count()).toBe(20);
    await part(page, 'more').click();
    await part(page, 'more').waitFor({ state: 'detached' });
    const titles = await texts(page, 'title');
    expect([titles.length, new Set(titles).size]).toEqual([23, 23]);
  });

  test('filters have counts, keep the focus, and can be taken back when nothing is left', async () => {
    const { page } = await searching('orchard');
    const seasons = () => page.getByRole('group', { name: 'Season' }).locator('label').allTextContents();
    expect(await seasons()).toEqual(['autumn 20', 'spring 3']);
    await page.getByLabel('spring').press('Space');
    await settled(page);
    expect([await status(page), await hasFocus(page, '[part~=chosen] input')]).toEqual(['3 results', true]);
    await ask(page, 'plum');
    expect([await texts(page, 'none'), await seasons()]).toEqual([['No results for “plum”'], ['spring 0']]);
    await page.getByRole('button', { name: 'Clear filters' }).click();
    await settled(page);
    expect(await texts(page, 'title')).toEqual(['Plum jam']);
  });

  test('a long filter unfolds', async () => {
    const { page } = await searching('orchard');
    const rows = page.getByRole('group', { name: 'Row' }).getByRole('checkbox');
    expect(await rows.count()).toBe(6);
    await page.getByRole('button', { name: '4 more' }).click();
    expect([await rows.count(), await hasFocus(page, '[data-key*=r6]')]).toEqual([10, true]);
  });

  test('they sort by date, which no time zone moves', async () => {
    const { page } = await searching('orchard', '', { timezoneId: 'America/Los_Angeles' });
    await page.getByLabel('Sort').selectOption({ label: 'Newest first' });
    await settled(page);
    expect([(await texts(page, 'title'))[0], (await texts(page, 'date'))[0]]).toEqual(['Note 23', 'Mar 23, 2024']);
  });

  test('indexed text and the query stay text', async () => {
    const { page, faults } = await searching('hostile');
    expect([await texts(page, 'title'), await texts(page, 'value')]).toEqual([[`Hostile ${MARKUP}`], [`${MARKUP} 1`]]);
    await ask(page, '<video>zzz');
    expect(await texts(page, 'none')).toEqual(['No results for “<video>zzz”']);
    expect([await page.locator('img, video').count(), faults]).toEqual([0, []]);
  });

  test('a URL that would run a script is no link and no image', async () => {
    const { page, faults } = await at({ box: '<termstone-search images></termstone-search>' });
    await standIn(page, `return answer('a', { bestUrl: text, meta: { image: text } });`);
    await page.keyboard.press('/');
    await ask(page, 'javascript:alert(1)');
    await page.keyboard.press('Enter');
    expect([await part(page, 'link').getAttribute('href'), await page.locator('img').count(), faults]).toEqual([
      null,
      0,
      [],
    ]);
  });

  test('the policy in the guide is enough', async () => {
    const policy = /^default-src .*/m.exec(readFileSync(join(REPOSITORY, 'docs/site-search.md'), 'utf8'))[0];
    const head = `<meta http-equiv="Content-Security-Policy" content="${policy}">`;
    const { page, faults } = await searching('weigh', { head });
    const display = await part(page, 'link').evaluate((link) => getComputedStyle(link).display);
    expect([display, faults]).toEqual(['flow-root', []]);
  });

  test('Ctrl-Enter opens a new tab, and keeps the results', async () => {
    const { page } = await searching('weigh');
    const [tab] = await Promise.all([page.context().waitForEvent('page'), page.keyboard.press('Control+Enter')]);
    await tab.waitForURL('**/jam.html#sugar');
    expect([page.url(), await isOpen(page)]).toEqual([nginx.site, true]);
  });

  test('a router can take the navigation', async () => {
    const { page } = await searching('weigh');
    await page.evaluate(() =>
      addEventListener('termstone-select', (event) => (event.preventDefault(), (window.to = event.detail.url))),
    );
    await page.keyboard.press('Enter');
    expect([await page.evaluate('to'), page.url(), await isOpen(page)]).toEqual([
      `${nginx.site}jam.html#sugar`,
      nginx.site,
      false,
    ]);
  });
});

describe('marks on the page', () => {
  test('they leave the DOM alone, and Escape or a reload clears them', async () => {
    const { page, faults } = await searching('plums');
    await page.keyboard.press('Enter');
    await page.waitForURL('**/jam.html*');
    await expect.poll(() => markedWords(page)).toContain('Plum');
    const marked = await page.innerHTML('main');
    await page.keyboard.press('Escape');
    expect(await markedWords(page)).toEqual([]);
    await page.reload();
    expect([await page.innerHTML('main'), await page.evaluate('sessionStorage.length'), faults]).toEqual([
      marked,
      0,
      [],
    ]);
  });

  test('a section of the same page closes the dialog and is marked', async () => {
    const { page } = await searching('weigh', 'jam.html');
    await page.keyboard.press('Enter');
    await expect.poll(() => markedWords(page)).toEqual(['Weigh']);
    expect([await isOpen(page), page.url()]).toEqual([false, `${nginx.site}jam.html#sugar`]);
  });

  test('they can be turned off', async () => {
    const { page, requests } = await searching('weigh', {
      box: '<termstone-search highlight="off"></termstone-search>',
    });
    await page.keyboard.press('Enter');
    await page.waitForURL('**/jam.html#sugar', { waitUntil: 'networkidle' });
    expect(requests.filter((url) => url.endsWith('marks.js'))).toEqual([]);
  });
});

describe('its look and its words', () => {
  const background = (page: Page) => part(page, 'button').evaluate((node) => getComputedStyle(node).backgroundColor);
  const DARK = { root: 'lang="en" class="dark"', head: '<link rel="stylesheet" href="dark.css">' };

  test("it follows the page's theme, not the system's, unless a property or an attribute says otherwise", async () => {
    const { page } = await at(DARK, { colorScheme: 'light' });
    expect(await background(page)).toBe('rgb(27, 31, 38)');
    await page.evaluate(() => (document.documentElement.className = ''));
    expect(await background(page)).toBe('rgb(255, 255, 255)');
    await page.locator('termstone-search').evaluate((box) => box.setAttribute('theme', 'dark'));
    expect(await background(page)).toBe('rgb(27, 31, 38)');
    await page.evaluate(() => document.body.style.setProperty('--termstone-background', 'rgb(1, 2, 3)'));
    expect(await background(page)).toBe('rgb(1, 2, 3)');
  });

  test.each([
    ['light', {}, undefined],
    ['dark', DARK, undefined],
    ['on a phone', {}, PHONE],
    ['inline', { box: '<termstone-search inline></termstone-search>' }, undefined],
  ])('axe-core finds no violation in any state: %s', async (_, host, options) => {
    const { page, faults } = await searching('', host, options);
    for (const query of ['', 'stir', 'orchrad', 'zzzzzz', 'orchard']) {
      await ask(page, query);
      expect([query, await violations(page)]).toEqual([query, []]);
    }
    await page.getByLabel('spring').check();
    await settled(page);
    expect([await violations(page), faults]).toEqual([[], []]);
  });

  test('on a phone it fills the screen, and a tap picks', async () => {
    const { page } = await at('', PHONE);
    await part(page, 'button').tap();
    await ask(page, 'weigh');
    expect(await part(page, 'dialog').boundingBox()).toEqual({ x: 0, y: 0, ...PHONE.viewport });
    await part(page, 'link').tap();
    await page.waitForURL('**/jam.html#sugar');
  });

  test("right to left, it is mirrored and searches the page's language", async () => {
    const { page } = await searching('آلو', 'fa.html');
    expect(await texts(page, 'title')).toEqual(['مربای آلو']);
    expect((await part(page, 'close').boundingBox()).x).toBeLessThan((await part(page, 'input').boundingBox()).x);
    await ask(page, 'orchard');
    expect(await texts(page, 'title')).toEqual([]);
  });

  test('strings are replaced by attribute, and by property', async () => {
    const strings = {
      search: 'Suchen',
      count: { one: 'Ein Treffer', other: '{count} Treffer' },
      'name:season': 'Zeit',
    };
    const { page } = await searching('orchard', {
      box: `<termstone-search strings='${JSON.stringify(strings)}'></termstone-search>`,
    });
    expect([await texts(page, 'button-label'), await status(page)]).toEqual([['Suchen'], '23 Treffer']);
    expect(await texts(page, 'filter-name')).toContain('Zeit');
    await page.locator('termstone-search').evaluate((box) => (box.strings = { more: 'Mehr' }));
    await settled(page);
    expect([await texts(page, 'more'), await status(page)]).toEqual([['Mehr'], '23 results']);
  });
});

test('the search page keeps its query in the URL, so Back returns to the results', async () => {
  const { page, faults } = await at('termstone/');
  await page.keyboard.type('weigh');
  await settled(page);
  expect(page.url()).toBe(`${nginx.site}termstone/?q=weigh`);
  await part(page, 'link').click();
  await page.waitForURL('**/jam.html#sugar');
  await page.goBack();
  await expect.poll(() => texts(page, 'title')).toEqual(['Plum jam']);
  await page.keyboard.press('Escape');
  await settled(page);
  expect([page.url(), await texts(page, 'title'), faults]).toEqual([`${nginx.site}termstone/`, [], []]);
});
