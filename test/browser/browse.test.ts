import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { expect } from 'vitest';
import { api, expectPlot, expectText, rows, runQuery, SERVER, test } from './console.ts';

test('the list gives each dataset its size and version, and follows writes and drops', async ({ page }) => {
  await api('POST', '/live/rows?sortBy=n', [{ n: 1 }, { n: 3 }]);
  const returnToTab = () => page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
  await page.goto(SERVER);
  const link = page.getByRole('link', { name: /^live/ });
  await expectText(link).toMatch(/^live2 rows · [\d.]+ (B|KiB) · v1$/);
  await expectText(page.getByRole('link', { name: /^demo-quotes/ })).toMatch(/50,000 rows · [\d.]+ KiB/);
  await link.click();
  await page.getByRole('heading', { name: 'live' }).waitFor();
  await runQuery(page, 'Search', { n: '3' });
  await expect.poll(() => rows(page, '.marked')).toEqual([['1', '3']]);

  await api('POST', '/live/rows', [{ n: 2 }]);
  await returnToTab();
  await expectText(link).toMatch(/3 rows .* v2$/);
  await expect.poll(() => rows(page, '.marked')).toEqual([['2', '3']]);

  await api('DELETE', '/live');
  await returnToTab();
  await expectText(page.getByRole('heading')).toBe('There is no dataset “live”');
  expect(await link.count()).toBe(0);
});

test('any of ten million rows is plotted, and reached by position, key, scroll bar and wheel', async ({ page }) => {
  const n = new Int32Array(10_000_000).map((_, position) => position * 2);
  const body = tableToIPC(tableFromArrays({ n }), { format: 'stream' });
  await api('POST', '/deep/rows?sortBy=n', body, { type: 'application/vnd.apache.arrow.stream' });
  await page.goto(`${SERVER}/#deep`);
  await expectPlot(page).toMatch(/^rows as bars: 10,000,000 rows by n, in buckets of \d+$/);
  const grid = page.getByRole('grid');
  const top = async () => Number((await rows(page))[0][0].replaceAll(',', ''));
  const scrollTo = (share) =>
    grid.evaluate((element, to) => element.scrollTo(0, to * (element.scrollHeight - element.clientHeight)), share);

  await page.getByLabel('Go to position').fill('7,654,321');
  await page.keyboard.press('Enter');
  await expect.poll(() => rows(page, '[aria-selected=true]')).toEqual([['7,654,321', '15308642']]);
  expect((await rows(page)).length).toBeLessThan(40);

  // Ten rows of 28 pixels, though a pixel of the scroll bar stands for thousands.
  const before = await top();
  await grid.hover();
  await page.mouse.wheel(0, 280);
  await expect.poll(top).toBe(before + 10);

  await scrollTo(0.5);
  await expect.poll(async () => Math.abs((await top()) - 5_000_000)).toBeLessThan(50);
  await scrollTo(1);
  await expect.poll(async () => (await rows(page)).at(-1)).toEqual(['9,999,999', '19999998']);
  const [last, box] = [await page.locator('#row-9999999').boundingBox(), await grid.boundingBox()];
  expect(Math.abs(last.y + last.height - (box.y + box.height))).toBeLessThan(2);

  await runQuery(page, 'Search', { n: '18000000' });
  await expect.poll(() => rows(page, '.marked')).toEqual([['9,000,000', '18000000']]);
  await api('DELETE', '/deep');
});

test('64-bit numbers, decimals and json are shown digit for digit', async ({ page }) => {
  const types = { i: 'int64', u: 'uint64', d: 'decimal(38,2)', f: 'float64', j: 'json' };
  const columns = Object.entries(types).map(([name, type]) => ({ name, type, nullable: true }));
  const json = '{"b":1.10,"2":[12345678901234567890123,"],\\"\\\\"],"b":1e400}';
  const first = ['-9223372036854775807', '18446744073709551615', '123456789012345678901234567890.10', '-0', json];
  const members = first.map((value, index) => `"${columns[index].name}":${value}`);
  await api('PUT', '/exact', { columns, sortBy: ['i'] });
  await api('POST', '/exact/rows', `[{${members}},{"i":9007199254740993,"f":"NaN","j":"text"}]`);
  await page.goto(`${SERVER}/#exact`);
  expect(await rows(page)).toEqual([
    ['0', ...first],
    ['1', '9007199254740993', 'null', 'null', 'NaN', '"text"'],
  ]);
  await runQuery(page, 'Search', { i: '9007199254740992' });
  await expectText(page.getByRole('status')).toMatch(/^Not found.*lower 1upper 1/);
});

test('markup in cells, column names and errors stays text', async ({ page }) => {
  const name = '<img src=x onerror=alert(1)>';
  const value = `</span><script>alert(2)</script><style>*{display:none}</style>${'&lt;'.repeat(100)}`;
  const row = `{${JSON.stringify(name)}:1,"__proto__":${JSON.stringify(value)}}`;
  await api('POST', `/markup/rows?sortBy=${encodeURIComponent(name)}`, `[${row}]`);
  await page.goto(`${SERVER}/#markup`);
  expect(await rows(page)).toEqual([['0', '1', value.slice(0, 200)]]);
  expect(await page.locator('[role=columnheader] b').allTextContents()).toEqual([name, '__proto__']);
  await runQuery(page, 'Search', { [name]: '<iframe>' });
  await expectText(page.getByRole('alert')).toContain('<iframe>');
  await page.getByRole('gridcell').first().dblclick();
  await expectText(page.getByRole('definition')).toBe(`1\n${value}`);
  expect(await page.locator(':is(main, dialog) :is(img, script, style, iframe)').count()).toBe(0);
});

test('a dataset is opened, queried and read by keyboard alone', async ({ page }) => {
  await api(
    'POST',
    '/0-keyboard/rows?sortBy=n',
    Array.from({ length: 500 }, (_, n) => ({ n })),
  );
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const expectCursor = (n) => expect.poll(() => rows(page, '[aria-selected=true]')).toEqual([[`${n}`, `${n}`]]);
  await page.goto(`${SERVER}/#absent`);
  await page.getByRole('link', { name: /^0-keyboard/ }).waitFor();
  await press('Tab', 'Tab', 'Tab', 'Enter');
  await expectCursor(0);
  await press('/', 'Shift+Tab', 'ArrowRight', 'Tab', 'Tab', 'Tab', '4', '9', '8', 'Enter');
  await expectText(page.getByRole('status')).toMatch(/^2 rowsstart 498end 500/);
  await press('Shift+Tab', 'Shift+Tab', 'Shift+Tab', 'g', '2', '5', '0', 'Enter', 'ArrowDown', 'ArrowDown', 'ArrowUp');
  await expectCursor(251);
  await press('End');
  await expectCursor(499);
  await press('Enter');
  await page.getByRole('dialog', { name: 'Row 499' }).waitFor();
  await press('Escape', 'Home', 'PageDown', 'PageDown', 'PageUp', 'PageUp', 'ArrowDown');
  await expectCursor(1);
  await api('DELETE', '/0-keyboard');
});
