import { expect, test } from 'vitest';
import { changeOf } from '../../src/console/manage/definition-change.ts';

const columns = ['-a', 'b', '__proto__'].map((name) => ({ name, type: 'int32', nullable: false }));
const dataset = { columns, sortBy: ['+-a'], uniqueBy: ['b'] };

function change(edits, keys = {}) {
  const lines = Array.from({ length: Math.max(3, edits.length) }, (_, index) => {
    return { stored: columns[index] ?? null, ...columns[index], isDropped: false, fill: '', ...edits[index] };
  });
  return changeOf(dataset, { columns: lines, sortBy: dataset.sortBy, uniqueBy: dataset.uniqueBy, ...keys });
}

test('no edit makes no request, and the order and the id follow a new name unasked', () => {
  expect(change([])).toBeNull();
  const swapped = change([{ name: 'b' }, { name: '-a' }, { name: 'c' }], { sortBy: ['b'], uniqueBy: ['-a'] });
  expect(swapped).toBe('{"rename":{"-a":"b","b":"-a","__proto__":"c"}}');
});

test('a dropped column makes way for one that takes its name, and the id is then given anew', () => {
  expect(change([{}, { isDropped: true }, { name: 'b' }])).toBe(
    '{"rename":{"b":"b_","__proto__":"b"},"drop":["b_"],"uniqueBy":["b"]}',
  );
  expect(change([{}, { isDropped: true }], { uniqueBy: [] })).toBe('{"drop":["b"],"uniqueBy":null}');
});

test.each([
  ['json', '{"n":12345678901234567890.10}', '{"n":12345678901234567890.10}'],
  ['json', '1},{"name":"x"', '"1},{\\"name\\":\\"x\\""'],
  ['bool', 'true', 'true'],
  ['string', 'true', '"true"'],
  ['string', '', '""'],
])('a new %s column filled with %j has that default', (type, fill, json) => {
  expect(change([{}, {}, {}, { name: 'c', type, fill }])).toBe(
    `{"add":[{"name":"c","type":"${type}","default":${json}}]}`,
  );
});
