/** Reads `<termstone-search>` in a page. Playwright's selectors look into its shadow root. */
import axe from 'axe-core';
import type { Locator, Page } from 'playwright-core';

export const part = (page: Page, name: string): Locator => page.locator(`[part~="${name}"]`);
export const texts = (page: Page, name: string): Promise<string[]> => part(page, name).allTextContents();

/** Waits until the answer to what was last typed or chosen is shown. */
export function settled(page: Page): Promise<void> {
  return page.locator('[part=box].busy').waitFor({ state: 'detached' });
}

export async function ask(page: Page, query: string): Promise<void> {
  await part(page, 'input').fill(query);
  await settled(page);
}

/** The words that are painted on the page. */
export function markedWords(page: Page): Promise<string[]> {
  return page.evaluate(() =>
    [...(CSS.highlights.get('termstone') ?? [])].map(({ startContainer, startOffset, endOffset }) =>
      startContainer.nodeValue.slice(startOffset, endOffset),
    ),
  );
}

/** What axe-core finds with all its default rules, in the whole page or below `selector`. */
export async function violations(page: Page, selector = 'html'): Promise<string[]> {
  await page.evaluate(axe.source);
  // Results that a slow search has dimmed take a moment to get their contrast back.
  await page.waitForFunction(() =>
    [...document.querySelectorAll('termstone-search')].every(({ shadowRoot }) => !shadowRoot?.getAnimations().length),
  );
  // Its preloading fetches style sheets, which only a rule for locked orientation uses.
  const { violations, passes } = await page.evaluate((within) => window.axe.run(within, { preload: false }), selector);
  if (passes.length === 0) throw new Error('axe-core checked nothing');
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
  );
}
