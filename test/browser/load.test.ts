import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { afterEach, expect } from 'vitest';
import { api, chooseFile, copiedCurl, datasetNames, expectText, rows, SERVER, test } from './console.ts';
import { curlArguments } from './shell.ts';

const SCRATCH = 'rankline-console-preview';

afterEach(() => expect.poll(datasetNames).not.toContain(SCRATCH));

const expectTypes = (page) =>
  expect.poll(() =>
    page
      .locator('dialog [list=types]')
      .evaluateAll((inputs) => inputs.map((input) => input.value || input.placeholder)),
  );
const createButton = (page) => page.getByRole('button', { name: 'Create dataset' });
const problem = (page) => page.getByRole('dialog').getByRole('alert');

async function create(page, name) {
  await createButton(page).click();
  await page.getByRole('heading', { name, exact: true }).waitFor();
  return api('GET', `/${name}`);
}

test('a dropped file shows its types, and is created with the chosen order, id and types', async ({ page }) => {
  await page.goto(SERVER);
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    const csv = 'id,-day,<b>price</b>\n9007199254740993,2024-01-02,1.5\n2,2024-01-01,1.5\n3,2024-01-03,7\n';
    transfer.items.add(new File([csv], `Café's "$(echo x)".csv`));
    return transfer;
  });
  await page.locator('main').dispatchEvent('drop', { dataTransfer });
  await expectTypes(page).toEqual(['int64', 'date', 'float64']);
  await expectText(page.locator('.values').first()).toBe('239007199254740993');
  expect(await datasetNames()).not.toContain(SCRATCH);
  expect(await createButton(page).isDisabled()).toBe(true);

  await page.getByLabel('Sort by <b>price</b>').selectOption('descending');
  await page.getByLabel('Sort by -day').selectOption('ascending');
  await page.getByLabel('Unique by id').check();
  const type = page.getByLabel('Type of <b>price</b>');
  await type.fill('int8');
  await type.press('Enter');
  await expectText(problem(page)).toMatch(/1\.5.*\(line 2\)/);
  expect(await createButton(page).isDisabled()).toBe(true);
  await type.fill('decimal(6,2)');
  await type.press('Enter');
  await expectText(page.locator('.values').last()).toBe('1.507.001.50');

  const [url, ...rest] = curlArguments(await copiedCurl(page, page.getByRole('dialog')));
  expect(new URL(url).searchParams.getAll('sortBy')).toEqual(['-<b>price</b>', '+-day']);
  expect(rest).toEqual(['-H', 'Content-Type: text/csv', '--data-binary', `@./Café's "$(echo x)".csv`]);

  expect(await create(page, 'Cafe-s-echo-x')).toMatchObject({ uniqueBy: ['id'], version: 1 });
  expect(await rows(page)).toEqual([
    ['0', '3', '2024-01-03', '7.00'],
    ['1', '2', '2024-01-01', '1.50'],
    ['2', '9007199254740993', '2024-01-02', '1.50'],
  ]);
});

test('a question about a file is settled in the dialog, and guesses are shown before and after', async ({ page }) => {
  await page.goto(SERVER);
  await chooseFile(page, 'rates.csv', 'Rates of 2024;\n;\nday;rate\n03/04/2024;1,5\n05/06/2024;2,25\n');
  await expectText(problem(page)).toContain('03/04/2024');
  expect(await page.locator('label:has(:focus[aria-invalid=true]) > span').textContent()).toBe('Date order');
  await page.getByLabel('Date order').selectOption('Month first');
  await expectTypes(page).toEqual(['date', 'float64']);
  await expectText(page.getByLabel('Warnings')).toContain('Rates of 2024');
  await page.getByLabel('Sort by day').selectOption('ascending');
  await createButton(page).click();
  await page.getByText('Created “rates” with 2 rows.').waitFor();
  await expectText(page.getByLabel('Warnings')).toContain('Rates of 2024');
  await page.getByRole('button', { name: 'Done' }).click();
  await page.getByRole('heading', { name: 'rates', exact: true }).waitFor();
  expect(await rows(page)).toEqual([
    ['0', '2024-03-04', '1.5'],
    ['1', '2024-05-06', '2.25'],
  ]);
});

test('amounts are recognised unless that is turned off, and a warning then offers it again', async ({ page }) => {
  await page.goto(SERVER);
  await chooseFile(page, 'closes.csv', 'close,host\n$99.50,10.0.0.9\n"$1,101.25",10.0.0.10\n');
  await expectTypes(page).toEqual(['float64', 'ip']);
  await page.getByLabel('Recognise amounts').uncheck();
  await expectTypes(page).toEqual(['string', 'string']);
  await page.getByRole('button', { name: 'type=host:string' }).click();
  await page.getByRole('button', { name: 'lenient=true' }).first().click();
  await expectTypes(page).toEqual(['float64', 'string']);
  await page.getByLabel('Sort by close').selectOption('descending');
  await createButton(page).click();
  await page.getByRole('button', { name: 'Done' }).click();
  expect((await api('GET', '/closes/range?layout=columns')).columns.close).toEqual([1101.25, 99.5]);
});

test('a file with no header, a footer and short years is settled step by step, and keeps its choices', async ({
  page,
}) => {
  await page.goto(SERVER);
  await chooseFile(page, 'yields.csv', '1/31/73,6.5,a\n5/31/00,no data,b\n6/30/00,10,c\n(3 rows)\n');
  await problem(page).waitFor();
  await page.locator('dialog details').evaluate((details) => details.toggleAttribute('open', true));
  await page.getByLabel('Column names').fill('day, rate\\, net, note');
  await page.getByLabel('Column names').press('Enter');
  await page.getByRole('button', { name: /^lastLine=/ }).click();
  await page.getByRole('button', { name: /^firstYear=/ }).click();
  await page.getByRole('button', { name: 'null=no data' }).click();
  await expectTypes(page).toEqual(['date', 'float64', 'string']);
  await page.getByLabel('Sort by day').selectOption('descending');
  await page.getByLabel('Columns to leave out').fill('note');
  await page.getByLabel('Columns to leave out').press('Enter');
  await expectTypes(page).toEqual(['date', 'float64']);
  await createButton(page).click();
  await page.getByRole('button', { name: 'Done' }).click();
  expect((await api('GET', '/yields/range?layout=columns')).columns).toEqual({
    day: ['2000-06-30', '2000-05-31', '1973-01-31'],
    'rate, net': [10, null, 6.5],
  });
});

test('networks are recognised, and their type is offered', async ({ page }) => {
  await page.goto(SERVER);
  await chooseFile(page, 'routes.csv', 'route,hop\n10.0.0.0/8,10.0.0.1\n2001:db8::/32,10.0.0.2\n');
  await expectTypes(page).toEqual(['cidr', 'ip']);
  expect(await page.locator('#types [value=cidr]').count()).toBe(1);
});

test('a first line of values is not taken for a header in silence', async ({ page }) => {
  await page.goto(SERVER);
  await chooseFile(page, 'sites.csv', '192.0.2.0,office\n192.0.2.128,lab\n');
  await page.getByRole('button', { name: 'load that line as a row' }).click();
  await page.getByLabel('Sort by column1').selectOption('ascending');
  expect(await create(page, 'sites')).toMatchObject({ count: 2, columns: [{ type: 'ip' }, { type: 'string' }] });
});

test('a large wrapped JSON file with times as numbers is previewed and loaded', async ({ page }) => {
  const items = Array.from({ length: 20_000 }, (_, n) => ({ t: 1_709_251_200_000 + n, close: `${n}.5` }));
  await page.goto(SERVER);
  await chooseFile(page, 'candles.json', JSON.stringify({ errors: [], result: { items }, ok: true }));
  await page.getByRole('button', { name: 'path=result.items' }).click();
  await expectTypes(page).toEqual(['int64', 'float64']);
  await page.getByLabel('Times count from 1970 in').selectOption('Milliseconds');
  await page.getByRole('button', { name: 'type=t:timestamp(ms)' }).click();
  await expectText(page.locator('.values').first()).toContain('2024-03-01T00:00:00.001Z');
  await page.getByLabel('Sort by t').selectOption('ascending');
  expect(await create(page, 'candles')).toMatchObject({ count: 20_000 });
});

test('an encoding that the file cannot show is chosen in the dialog', async ({ page }) => {
  await page.goto(SERVER);
  await chooseFile(page, 'cities.csv', Buffer.from('city\n\xcc\xee\xf1\xea\xe2\xe0\n\xce\xec\xf1\xea\n', 'latin1'));
  await page
    .locator('label:has([aria-invalid=true])', { hasText: 'Encoding' })
    .getByRole('combobox')
    .selectOption('Cyrillic');
  await expectText(page.locator('.values')).toBe('МоскваОмск');
});

test('a large file is sent once, after a small sample, and all of it decides the types', async ({ page }) => {
  const csv = `n,late\n${Array.from({ length: 100_000 }, (_, n) => `${n},1\n`).join('')}-1,0.5\n`;
  await page.goto(SERVER);
  await page.evaluate(() => {
    const { send } = XMLHttpRequest.prototype;
    window.sent = [];
    XMLHttpRequest.prototype.send = function (body) {
      if (body) window.sent.push(body.size);
      send.call(this, body);
    };
  });
  await chooseFile(page, 'large.csv', csv);
  await expectTypes(page).toEqual(['int64', 'int64']);
  await page.getByLabel('Sort by n').selectOption('ascending');
  expect(await create(page, 'large')).toMatchObject({
    count: 100_001,
    columns: [{ type: 'int64' }, { type: 'float64' }],
  });
  expect(await page.evaluate(() => window.sent.filter((bytes) => bytes > 513 * 1024))).toEqual([csv.length]);
});

test('the start of a large file is cut between rows, in every format', async ({ page }) => {
  const text = `${'a "quoted" line},\n'.repeat(40)}東`;
  const objects = Array.from({ length: 1000 }, (_, n) => ({ tags: [n], n, text }));
  const csv = `n,text\n${objects.map(({ n }) => `${n},"${text.replaceAll('"', '""')}"\n`).join('')}`;
  const table = tableFromArrays({ n: new Int32Array(200_000) });
  const files = {
    'quoted.csv': [csv, 'int64 string'],
    'little.csv': [Buffer.from(`\ufeff${csv}`, 'utf16le'), 'int64 string'],
    'big.csv': [Buffer.from(csv, 'utf16le').swap16(), 'int64 string'],
    'list.json': [JSON.stringify(objects, null, 1), 'json int64 string'],
    'rows.json': [JSON.stringify({ rows: objects }), 'json int64 string'],
    'stream.arrows': [tableToIPC(table, { format: 'stream' }), 'int32'],
    'file.feather': [tableToIPC(table, { format: 'file' }), 'int32'],
    'lines.jsonl.gz': [gzipSync(objects.map((row) => JSON.stringify(row)).join('\n')), 'json int64 string'],
  };
  await page.goto(SERVER);
  for (const [name, [content, types]] of Object.entries(files)) {
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await chooseFile(page, name, content);
    await expectText(page.locator('dialog :is([role=status], [role=alert])')).toContain('the start of the file');
    await expectTypes(page).toEqual(types.split(' '));
  }
  await page.getByLabel('Sort by n').selectOption('ascending');
  expect(await create(page, 'lines')).toMatchObject({ count: 1000 });
});

test('a file with no preview is loaded by typed sort columns, and never into a dataset that exists', async ({
  page,
}) => {
  await page.goto(SERVER);
  await chooseFile(page, 'demo-networks.json', JSON.stringify({ columns: { n: Array(100_000).fill(123_456) } }));
  await expectText(problem(page)).toContain('cannot be previewed');
  await page.getByLabel('Sort columns').fill('-n');
  await createButton(page).click();
  await expectText(problem(page)).toContain('There is already a dataset “demo-networks”');
  await page.getByLabel('Dataset name').fill('by-columns');
  expect(await create(page, 'by-columns')).toMatchObject({ count: 100_000, sortBy: ['-n'] });
});

test('a broken file is refused at its line, and the scratch dataset of a lost preview is cleared', async ({ page }) => {
  await page.goto(SERVER);
  await api('POST', `/${SCRATCH}/rows?sortBy=left`, [{ left: 1 }]);
  await chooseFile(page, 'ragged.csv', 'a,b\n1,x\n2,y\n3,y,z\n4,x\n');
  await expectText(problem(page)).toContain('(line 4)');
});

test('leaving the page in the middle of a preview drops the scratch dataset', async ({ page }) => {
  await page.goto(SERVER);
  await page.evaluate(() => {
    const { open, send } = XMLHttpRequest.prototype;
    XMLHttpRequest.prototype.open = function (method, url) {
      open.call(this, method, url);
      this.send = url.includes('preview/range') ? () => {} : send;
    };
  });
  await chooseFile(page, 'left.csv', 'a\n1\n');
  await expect.poll(datasetNames).toContain(SCRATCH);
  await page.goto(`${SERVER}/assets/icon.svg`);
  await expect.poll(datasetNames).not.toContain(SCRATCH);
});

test('a .json file with a row on each line is sent as NDJSON, and has the settings for that', async ({ page }) => {
  await page.goto(SERVER);
  await chooseFile(page, 'logged.json', '{"k":2,"price":"$101.25"}\n{"k":1,"price":"$99.50"}\n2 rows\n');
  await problem(page).getByRole('button', { name: 'lastLine=2' }).click();
  await expectTypes(page).toEqual(['int64', 'float64']);
  await page.getByLabel('Sort by price').selectOption('ascending');
  await createButton(page).click();
  await page.getByRole('button', { name: 'Done' }).click();
  expect((await api('GET', '/logged/range')).rows).toEqual([
    { k: 1, price: 99.5 },
    { k: 2, price: 101.25 },
  ]);
});
