import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { api, chooseFile, expectText, faults, rows, runQuery, SERVER, test } from './console.ts';

test('pages and assets forbid inline code, other origins, sniffing and framing', async () => {
  for (const path of ['/', '/docs', '/assets/console.js', '/assets/swagger-ui.css', '/assets/icon.svg']) {
    const { status, headers } = await fetch(SERVER + path);
    expect(status).toBe(200);
    expect(headers.get('content-security-policy')).toMatch(/^default-src 'none';.*frame-ancestors 'none'/);
    expect(headers.get('content-security-policy')).not.toMatch(/unsafe|\*|http/);
    expect(headers.get('x-content-type-options')).toBe('nosniff');
    expect((await fetch(SERVER + path, { headers: { 'if-none-match': headers.get('etag') } })).status).toBe(304);
  }
  expect((await fetch(`${SERVER}/assets/..%2Fcli%2Fmain.js`)).status).toBe(404);
  expect(await (await fetch(`${SERVER}/assets/licenses.txt`)).text()).toMatch(/uPlot.*MIT.*Swagger UI.*Apache/s);
});

test('the viewer comes without the install-time telemetry of its later releases', () => {
  expect(readFileSync(new URL('../../package-lock.json', import.meta.url), 'utf8')).not.toContain('@scarf/');
});

test('the browser refuses markup and inline style in the console, and these tests notice', async ({ page }) => {
  await page.goto(SERVER);
  await expect(page.evaluate(() => document.body.insertAdjacentHTML('beforeend', '<b></b>'))).rejects.toThrow();
  await page.evaluate(() => document.body.setAttribute('style', 'display: none'));
  expect(await page.locator('body').isVisible()).toBe(true);
  await expect.poll(() => faults.join()).toMatch(/Trusted.*style-src/s);
  faults.length = 0;
});

test('text keeps its contrast in light and in dark', async ({ page }) => {
  const luminance = (colour) => {
    const [red, green, blue] = colour.match(/\d+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  };
  await page.goto(`${SERVER}/#demo-quotes`);
  await runQuery(page, 'Search', { symbol: 'BOLT' });
  await page.locator('.marked').first().waitFor();
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    const pairs = await page.locator('body *').evaluateAll((elements) =>
      elements.flatMap((element) => {
        if (![...element.childNodes].some((node) => node instanceof Text)) return [];
        let behind = element;
        while (getComputedStyle(behind).backgroundColor === 'rgba(0, 0, 0, 0)') behind = behind.parentElement;
        return [[getComputedStyle(element).color, getComputedStyle(behind).backgroundColor]];
      }),
    );
    const ratios = pairs.map(([text, behind]) => luminance(text) / luminance(behind));
    expect(Math.min(...ratios.map((ratio) => Math.max(ratio, 1 / ratio)))).toBeGreaterThan(4.5);
    expect(ratios[0] > 1).toBe(colorScheme === 'dark');
  }
});

test('nothing spills sideways on a narrow screen', async ({ page }) => {
  const spilling = () =>
    page
      .locator('html, main, form, dialog, .plot')
      .evaluateAll((boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.tagName));
  await page.setViewportSize({ width: 340, height: 700 });
  await page.goto(`${SERVER}/#demo-quotes`);
  await runQuery(page, 'Shift', { symbol: 'BOLT' });
  await page.getByRole('listitem').getByText('price_shifted').waitFor();
  expect(await spilling()).toEqual([]);
  await runQuery(page, 'Totals', { 'Bucket width': '1d' });
  await page.getByRole('img', { name: /in buckets of 1d/ }).waitFor();
  expect(await spilling()).toEqual([]);
  for (const name of ['Export', 'Append', 'Definition', 'Drop']) {
    await page.getByRole('button', { name }).click();
    expect(await spilling(), name).toEqual([]);
    await page.keyboard.press('Escape');
  }
  await chooseFile(page, 'narrow.csv', `${'long'.repeat(30)},b\n1,2\n`);
  await page.getByLabel('Sort by b').selectOption('ascending');
  expect(await spilling()).toEqual([]);
});

test('an empty dataset says so, and a lost connection is reported until it is back', async ({ page }) => {
  await api('PUT', '/hollow', { columns: [{ name: 'n', type: 'int32' }], sortBy: ['n'] });
  await page.goto(`${SERVER}/#hollow`);
  await page.getByText('This dataset has no rows yet.').waitFor();
  await page.context().setOffline(true);
  await page.getByRole('link', { name: /^demo-networks/ }).click();
  await expectText(page.locator('main').getByRole('alert')).toContain('The service cannot be reached.');
  await page.context().setOffline(false);
  await expect.poll(async () => (await rows(page))[0][1]).toBe('10.0.0.0/8');
  await expect.poll(() => page.getByRole('alert').count()).toBe(0);
});

test('headings, values and time fields are not cut while there is room', async ({ page }) => {
  const [wide, time] = ['WWW MMM Wholesale Market Weighted Mean, Month On Month', '2024-03-01T09:30:00.123456789Z'];
  await api('POST', '/roomy/rows?sortBy=t', [{ t: time, [wide]: true, note: 'long '.repeat(14) }]);
  await page.setViewportSize({ width: 1800, height: 800 });
  await page.goto(`${SERVER}/#roomy/range?gte=${time}&lte=${time}`);
  await expect.poll(() => rows(page, '.marked')).toHaveLength(1);
  await page.locator('input[placeholder^="e.g. 2024"]').fill(time);
  const cut = () =>
    page
      .locator('[role=columnheader] > *, [role=gridcell], .field > span, .field input')
      .evaluateAll((boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.outerHTML));
  await expect.poll(cut).toEqual([]);
  await page.getByRole('textbox', { name: 't', exact: true }).fill('');
  await expect.poll(cut).toEqual([]);
  await page.setViewportSize({ width: 800, height: 800 });
  await expect.poll(async () => (await cut()).length).toBe(2);
});
