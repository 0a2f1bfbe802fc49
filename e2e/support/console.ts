import { join } from 'node:path';
import { findProgram } from 'leasehold/testing';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import type { usePlatform } from './platform.ts';

/** A browser in which the operator is signed in, for the tests of one suite. An error in the page fails its test. */
export function useConsole(platform: ReturnType<typeof usePlatform>) {
  let browser: Browser;
  let page: Page;
  const faults: string[] = [];

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: await findProgram('chromium') });
    page = await browser.newPage({ viewport: { width: 1280, height: 860 }, reducedMotion: 'reduce' });
    page.setDefaultTimeout(30_000);
    page.on('pageerror', (error) => faults.push(error.message));
    await page.goto(`${platform.stack.url}/console#token=${platform.stack.operatorToken}`);
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
  });
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  const button = (name: string) => page.getByRole('button', { name, exact: true });
  return {
    get page() {
      return page;
    },
    button,
    link: (name: string | RegExp) => page.locator('main').getByRole('link', { name }).first(),
    open: (path: string) => page.goto(`${platform.stack.url}/console${path}`),
    section: (name: string) =>
      page.getByRole('navigation', { name: 'Sections' }).getByRole('link', { name }).first().click(),
    see: (text: string | RegExp, timeout?: number) => page.getByText(text).first().waitFor({ timeout }),
    text: () => page.locator('main').innerText(),
    /** The labels of the buttons beside the page's title, and the status there. */
    head: async () => ({
      status: (await page.locator('.page-head .badge').allInnerTexts()).join(),
      actions: await page.locator('.page-head > .row > button').allInnerTexts(),
    }),
    async act(label: string, confirm: string) {
      await button(label).click();
      await button(confirm).click();
      await page.getByRole('dialog').waitFor({ state: 'detached' });
    },
    /** With SCREENSHOTS set to a folder, it saves a picture there. */
    async picture(name: string) {
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
    },
  };
}
