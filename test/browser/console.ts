import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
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
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text && JSON.parse(text);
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
  await page.getByRole('radio', { name: kind }).check();
  for (const [label, value] of Object.entries(values)) {
    if (typeof value === 'boolean') await page.getByRole('checkbox', { name: label }).setChecked(value);
    else if (value.option) await page.getByRole('combobox', { name: label, exact: true }).selectOption(value.option);
    else await page.getByRole('textbox', { name: label, exact: true }).fill(value);
  }
  await page.getByRole('button', { name: 'Run' }).click();
}

export async function chooseFile(page, name, content) {
  const path = join(inject('folder'), name);
  writeFileSync(path, content);
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.locator('#load').press('Enter')]);
  await chooser.setFiles(path);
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
