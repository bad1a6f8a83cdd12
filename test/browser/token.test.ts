import { afterAll, beforeAll, expect } from 'vitest';
import { startServer } from '../support/server.ts';
import { api, chooseFile, copiedCurl, downloaded, expectText, rows, runQuery, test } from './console.ts';
import { curlArguments } from './shell.ts';

const READ = 'read-0123456789abcdef';
const WRITE = 'write-0123456789abcdef';
let server: Awaited<ReturnType<typeof startServer>>;

beforeAll(async () => {
  server = await startServer(['--memory'], { env: { RANKLINE_READ_TOKENS: READ, RANKLINE_WRITE_TOKENS: WRITE } });
});
afterAll(() => server.stop());

async function enterToken(page, reason, token) {
  await page.getByRole('dialog', { name: 'Enter a token' }).getByText(reason).waitFor();
  await page.keyboard.type(token);
  await page.keyboard.press('Enter');
}

test('a token is asked for until one serves, and again when a write needs another', async ({ page }) => {
  await page.goto(server.url);
  await page.getByRole('dialog').getByRole('button', { name: 'Cancel' }).click();
  await page.getByRole('alert').getByRole('button', { name: 'Enter a token' }).click();
  await enterToken(page, 'needs a token', 'wrong');
  await enterToken(page, 'not one that this service knows', READ);
  await page.getByRole('heading', { name: 'No datasets yet' }).waitFor();
  await chooseFile(page, 'first.csv', 'n\n1\n');
  await enterToken(page, 'may only read', WRITE);
  await page.getByLabel('Sort by n').selectOption('ascending');
  await page.getByRole('button', { name: 'Create dataset' }).click();
  expect(await rows(page)).toEqual([['0', '1']]);
});

test('the token lasts for the tab until it is forgotten, and is in no command or address', async ({ page }) => {
  await api('POST', '/guarded/rows?sortBy=n', [{ n: 1 }], { url: server.url, token: WRITE });
  const addresses = [];
  const note = (request) => addresses.push(request.url());
  page.on('request', note);
  await page.goto(`${server.url}/#guarded`);
  await enterToken(page, 'needs a token', READ);
  await rows(page);
  await page.reload();
  await runQuery(page, 'Search', { n: '1' });
  const command = await copiedCurl(page);
  expect(curlArguments(command, { RANKLINE_TOKEN: 'from the shell' })).toEqual([
    `${server.url}/v1/datasets/guarded/search?key=1`,
    '-H',
    'Authorization: Bearer from the shell',
  ]);
  page.off('request', note);
  expect([command, page.url(), ...addresses, await page.content()].join()).not.toContain(READ);
  expect(await page.evaluate(() => [document.cookie, localStorage.length])).toEqual(['', 0]);
  await page.getByRole('button', { name: 'Forget token' }).click();
  await expectText(page.getByRole('dialog')).toContain('needs a token');
});

test('a read token plots and exports, and is told that it cannot drop', async ({ page }) => {
  const body = '[{"g":null,"t":1,"v":9007199254740993},{"g":"a","t":2,"v":5}]';
  await api('POST', '/kept/rows?sortBy=g&sortBy=t', body, { url: server.url, token: WRITE });
  await page.goto(`${server.url}/#kept/range?tail=1`);
  await enterToken(page, 'needs a token', READ);
  await page.getByRole('img', { name: 'v as a line: 1 row of null by t' }).waitFor();
  await page.getByRole('button', { name: 'Export' }).click();
  expect(await downloaded(page)).toEqual(['kept.csv', expect.stringMatching(/^g,t,v\r?\n,1,9007199254740993\r?\n$/)]);

  await page.getByRole('button', { name: 'Drop' }).click();
  await page.getByLabel('Type its name').fill('kept');
  await page.keyboard.press('Enter');
  await page.getByRole('dialog', { name: 'Enter a token' }).getByRole('button', { name: 'Cancel' }).click();
  await expectText(page.getByRole('dialog').getByRole('alert')).toContain('may only read');
  expect(await api('GET', '/kept', undefined, { url: server.url, token: READ })).toMatchObject({ count: 2 });
});

test('the reference lists every operation without a token, and calls the API with the one it is given', async ({
  page,
}) => {
  const quote = '[{"symbol":"ACME","time":"2024-03-02T00:00:00Z","n":9007199254740993}]';
  await api('POST', '/demo-quotes/rows?sortBy=symbol&sortBy=time', quote, { url: server.url, token: WRITE });
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.goto(`${server.url}/docs#/Reads/range`);
  const documented = (await (await fetch(`${server.url}/openapi.yaml`)).text()).match(/^ +operationId: /gm);
  await expect.poll(() => page.locator('.opblock').count()).toBe(documented.length);
  const operation = page.locator('#operations-Reads-range');
  await page.locator('button.authorize').click();
  expect(await page.locator('.backdrop-ux').boundingBox()).toMatchObject({ y: 0, height: page.viewportSize().height });
  await page.locator('.modal-ux input').fill(READ);
  await page.keyboard.press('Enter');
  await page.locator('.close-modal').click();
  await operation.locator('button.execute').click();
  await expectText(operation.locator('.live-responses-table')).toContain('"n":9007199254740993');
});
