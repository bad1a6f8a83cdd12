import { describe, expect, it } from 'vitest';
import { created, read } from '../support.ts';
import { COLUMN_READERS } from './support.ts';

const many = (length, cell) => Array.from({ length }, (_, row) => cell(row));

/** The parameters in a warning's last advice, as the hints and types that they stand for. */
function advised(warning) {
  const query = new URLSearchParams(/load again with (.*) added\./.exec(warning)[1].replaceAll(' ', '&'));
  const types = Object.fromEntries(query.getAll('type').map((entry) => entry.split(':')));
  const number = (name) => (query.has(name) ? Number(query.get(name)) : undefined);
  const hints = { lenient: query.has('lenient'), null: query.getAll('null') };
  return [types, { ...hints, firstYear: number('firstYear'), firstLine: number('firstLine') }];
}

describe.each(Object.entries(COLUMN_READERS))('in %s', (_, readColumn) => {
  it.each([
    ['strays in the first 21 rows', many(100, (row) => (row < 21 ? 'pending' : `${row}`)), 'int64'],
    ['strays in the first 4,000 rows', many(9000, (row) => (row < 4000 ? 'pending' : `${row}`)), 'int64'],
    ['a stray in every third row', many(3000, (row) => (row % 3 ? `${row}.5` : 'no data')), 'float64'],
    ['mostly missing values', many(50, (row) => (row === 40 ? '1.5' : '.')), 'float64'],
    ['years of two digits', ['1/31/73', '5/31/00'], 'date'],
    ['an infinity among dates', ['2024-03-01', '2024-03-02', 'infinity'], 'date'],
    ['leading zeros', ['00501', '10001'], 'int64'],
    ['long ids', ['1234567890123456789012345'], 'decimal(38,0)'],
    ['a long number beside a fraction', ['0.5', '9007199254740993'], 'float64'],
    ['addresses', ['10.0.0.9', '10.0.0.10'], 'ip'],
    ['networks', ['10.0.0.0/8', '2001:db8::/32'], 'cidr'],
    ['addresses and then a network', ['192.168.100.200', '10.0.0.9', '10.0.0.0/8'], 'cidr'],
  ])('a column with %s is named, and the advice reads it', async (_, cells, type) => {
    const { types, warnings } = await readColumn(cells, created('k'));
    expect([types.v, warnings]).toEqual(['string', [expect.stringMatching(/^Column "v" .* As text, /)]]);
    const [given, hints] = advised(warnings[0]);
    expect((await readColumn(cells, created('k', given), hints)).types.v).toBe(type);
  });

  it.each([
    ['networks', ['10.0.0.1/8', '10.0.0.0/33', '10.0.0.0/255.0.0.0']],
    ['durations', ['1:30:00', '2 days 04:00:00', 'PT5M', '1h30m', '9:05 PM']],
    ['dates', ['2024-Q1', '1. März 2024', 'Jan-24', '2024-03-01 10']],
    ['times', ['2024-03-01 10:00 IST']],
    ['numbers', ['<5', '>100', '0x1F']],
  ])('%s that no spelling reads are named too', async (label, cells) => {
    for (const cell of cells) {
      const { warnings } = await readColumn([cell], created('k'), { lenient: true });
      expect(warnings).toEqual([expect.stringContaining(`look like ${label}`)]);
    }
  });

  it.each([
    [many(3000, (row) => `user${row}`)],
    [many(3000, (row) => `${row}km W of Castaic, CA`)],
    [many(3000, (row) => (row % 4 ? 'word' : `${row}`))],
    [['73ea643b-cb67-498a-9102-8c3ad102f35f', 'May', 'SKU 123', 'NO']],
  ])('plain text %# has no warning', async (cells) => {
    expect((await readColumn(cells, created('k'))).warnings).toEqual([]);
  });

  it('one stray at the end of a long column is named in a form that can be sent back', async () => {
    const cells = many(3000, (row) => (row < 2999 ? `${row}` : '#+ &%'));
    const [, hints] = advised((await readColumn(cells, created('k'), { lenient: true })).warnings[0]);
    expect((await readColumn(cells, created('k'), { ...hints, lenient: true })).types.v).toBe('int64');
  });

  it('a column with no values is named, and a given type ends any warning', async () => {
    expect((await readColumn(['', ''], created('k'))).warnings).toEqual([expect.stringContaining('"v" has no values')]);
    expect((await readColumn(['$5'], created('k', { v: 'string' }))).warnings).toEqual([]);
  });
});

it('every column is named, however many there are', async () => {
  const names = many(40, (index) => `c${index}`);
  const { warnings } = await read(`k,${names}\n1,${names.map(() => '$5')}\n`, created('k'));
  for (const name of names) expect(warnings.join()).toContain(`"${name}"`);
});

it('rows of units are recognised by the columns together', async () => {
  const body = 'k,t\nday,°C\n,mean\n2024-03-01,1\n2024-03-02,2\n2024-03-03,3\n';
  const [, hints] = advised((await read(body, created('k'))).warnings[0]);
  expect(await read(body, created('k'), hints)).toMatchObject({ types: { k: 'date' }, values: { t: ['1', '2', '3'] } });
});

it('t and f are pointed out', async () => {
  expect((await COLUMN_READERS.CSV(['t', 'f'], created('k'))).warnings).toEqual([
    expect.stringContaining('type=v:bool'),
  ]);
});

it('neither a total nor a mistyped number is offered as a null to add', async () => {
  const adviceFor = async (cell) => (await COLUMN_READERS.CSV(['1', '2', cell], created('k'))).warnings[0];
  expect(await adviceFor('Total')).toContain('again with lastLine=3 added');
  expect(await adviceFor('about 5')).toContain('Correct such values');
});
