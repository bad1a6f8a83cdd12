import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { chromium } from 'playwright-core';
import { test as base, expect, inject } from 'vitest';

/** The server that the tests share. It has the demo datasets, and no tokens. */
export const SERVER = inject('url');

const VIEWPORT = { width: 1280, height: 800 };

/** Policy violations, uncaught errors and requests to other origins. A test that leaves one here fails. */
export const faults = [];

async function openTab() {
  const browser = await chromium.connect(inject('browser'));
  const page = await browser.newPage({ viewport: VIEWPORT, permissions: ['clipboard-read', 'clipboard-write'] });
  page.setDefaultTimeout(60_000);
  const origins = new Set();
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => {
    if (/Content.Security.Policy|Trusted/i.test(message.text())) faults.push(message.text());
  });
  page.on('request', (request) => {
    const { origin, protocol, hostname, href } = new URL(request.url());
    if (request.isNavigationRequest() && hostname === new URL(SERVER).hostname) origins.add(origin);
    if (protocol !== 'data:' && !origins.has(origin)) faults.push(`Outside request: ${href}`);
  });
  // Without a listener, the browser would open its own file dialog.
  page.on('filechooser', () => {});
  return page;
}

let opening: ReturnType<typeof openTab> | undefined;

/** Tests take turns in one tab, as a new one costs more than most of them. */
export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: vitest reads a fixture's needs from this pattern
  page: async ({}, use) => {
    opening ??= openTab();
    const page = await opening;
    await use(page);
    await page.context().setOffline(false);
    await page.evaluate(() => sessionStorage.clear());
    await page.goto(`${SERVER}/assets/icon.svg`);
    await page.setViewportSize(VIEWPORT);
    await page.emulateMedia({ colorScheme: 'light' });
    expect(faults.splice(0)).toEqual([]);
  },
});

/** Calls the API, and fails unless it accepts. A string or bytes are sent as they are. */
export async function api(
  method,
  path,
  body = undefined,
  { type = 'application/json', url = SERVER, token = '' } = {},
) {
  const headers = { ...(body && { 'content-type': type }), ...(token && { authorization: `Bearer ${token}` }) };
  const isRaw = typeof body === 'string' || body instanceof Uint8Array;
  const response = await fetch(`${url}/v1/datasets${path}`, {
    method,
    headers,
    body: isRaw ? body : JSON.stringify(body),
  });
  const answer = await response.text();
  if (!response.ok) throw new Error(answer);
  return answer && JSON.parse(answer);
}

export async function datasetNames() {
  return (await api('GET', '')).datasets.map(({ name }) => name);
}

/** The rows that are drawn, once they have been read: the position, then each cell. */
export async function rows(page, selector = '[role=row]') {
  await page.locator('[role=grid][aria-busy=false]').waitFor();
  return page
    .locator(`[role=rowgroup] > ${selector}`)
    .evaluateAll((found) => found.map((row) => [...row.children].map((cell) => cell.textContent)));
}

/** Fills the query form by its labels, and runs it. */
export async function runQuery(page, kind, values) {
  await page.getByRole('radio', { name: kind, exact: true }).check();
  for (const [label, value] of Object.entries(values)) {
    if (typeof value === 'boolean') await page.getByRole('checkbox', { name: label }).setChecked(value);
    else if (value.option) await page.getByRole('combobox', { name: label, exact: true }).selectOption(value.option);
    else await page.getByRole('textbox', { name: label, exact: true }).fill(value);
  }
  await page.getByRole('button', { name: 'Run' }).click();
}

export async function chooseFile(page, name, content, opener = page.locator('#load')) {
  const path = join(inject('folder'), name);
  writeFileSync(path, content);
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), opener.press('Enter')]);
  await chooser.setFiles(path);
}

/** Presses Download, and gives the file's name and text. */
export async function downloaded(page) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Download' }).click(),
  ]);
  return [download.suggestedFilename(), await text(await download.createReadStream())];
}

/** The plot's description, once it has been read. */
export function expectPlot(page) {
  return expect.poll(() => page.locator('.plot[aria-busy=false] [role=img]').getAttribute('aria-label'));
}

/** Drags across the plot, between two shares of its width. */
export async function drag(page, from, to) {
  await page.locator('.u-over').scrollIntoViewIfNeeded();
  const { x, y, width } = await page.locator('.u-over').boundingBox();
  await page.mouse.move(x + from * width, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + to * width, y + 20, { steps: 2 });
  await page.mouse.up();
}

/** The box around the plot's pixels of a colour of the theme, in shares of the plot's width and height. */
export function inkOf(page, name) {
  return page.locator('canvas').evaluate((canvas, colour) => {
    const wanted = getComputedStyle(canvas).getPropertyValue(`--${colour}`).slice(1).match(/../g);
    const abgr = Number.parseInt(`ff${wanted.reverse().join('')}`, 16);
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = document.querySelector('.u-over');
    const ink = { pixels: 0, left: 1, right: 0, top: 1, bottom: 0, topAt: 0 };
    for (const [index, pixel] of new Uint32Array(data.buffer).entries()) {
      if (pixel !== abgr) continue;
      const x = ((index % canvas.width) - offsetLeft) / offsetWidth;
      const y = (Math.floor(index / canvas.width) - offsetTop) / offsetHeight;
      if (ink.pixels++ === 0) Object.assign(ink, { top: y, topAt: x });
      Object.assign(ink, { left: Math.min(ink.left, x), right: Math.max(ink.right, x), bottom: y });
    }
    return ink;
  }, name);
}

/** Presses the copy button in `scope`, and reads the clipboard. */
export async function copiedCurl(page, scope = page) {
  await scope.getByRole('button', { name: 'Copy as curl' }).click();
  await scope.getByRole('button', { name: 'Copied' }).waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

export function expectText(locator) {
  return expect.poll(async () => (await locator.allTextContents()).join('\n'));
}
