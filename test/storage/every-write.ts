import { buildApp } from '../../src/http/app.ts';
import { Service } from '../../src/service/service.ts';
import { MemoryLog } from '../../src/storage/memory-log.ts';
import { definitionOf } from '../support/app.ts';

/** For each type, values at and near its limits. */
const VALUES = {
  bool: [false, true],
  int8: [-128, 127],
  int16: [-32768, 32767],
  int32: [-2147483648, 2147483647],
  int64: ['-9223372036854775808', '9223372036854775807'],
  uint8: [0, 255],
  uint16: [0, 65535],
  uint32: [0, 4294967295],
  uint64: [0, '18446744073709551615'],
  float32: ['-0', 1.1, 'NaN', '-Infinity', -3.5],
  float64: ['-0', 5e-324, 'NaN', 'Infinity', -0.1],
  'decimal(9,2)': ['-9999999.99', '0.01'],
  'decimal(18,0)': ['999999999999999999', '-1'],
  'decimal(38,10)': ['-9999999999999999999999999999.9999999999', '1.5'],
  string: ['', 'é😀\u0000"', 'long '.repeat(60)],
  category: ['red', '', 'red', 'grün'],
  date: ['0000-01-01', '9999-12-31'],
  'timestamp(s)': ['1969-12-31T23:59:59Z', '9999-12-31T23:59:59Z'],
  'timestamp(ms)': ['0000-01-01T00:00:00.001Z', '2024-02-29T12:00:00.999Z'],
  'timestamp(us)': ['1900-01-01T00:00:00.000001Z', '2024-03-01T00:00:00Z'],
  'timestamp(ns)': ['1677-09-22T00:00:00.000000001Z', '2262-04-11T00:00:00Z'],
  ip: ['192.0.2.1', '::', 'ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff'],
  json: [{ a: [1, null, 'é'] }, 'text', []],
};

const TYPES = Object.keys(VALUES);
const WIDE = {
  columns: [{ name: 'id', type: 'int32' }, ...TYPES.map((type) => ({ name: type, type, nullable: true }))],
  sortBy: ['category', '-bool'],
  uniqueBy: ['id'],
};

/** Every sixth row is all null. */
function wideRows(from, to) {
  return Array.from({ length: to - from }, (_, index) => from + index).map((id) => ({
    id,
    ...Object.fromEntries(TYPES.map((type) => [type, id % 6 === 5 ? null : VALUES[type][id % VALUES[type].length]])),
  }));
}

/**
 * Requests that between them use every type, every kind of command and of remembered answer, and each option,
 * of format 1.
 * They write to three names that start with `prefix`, and each has an idempotency key.
 */
export function everyWrite(prefix) {
  const [wide, file, gone] = ['wide', 'file', 'gone'].map((name) => `/v1/datasets/${prefix}${name}`);
  const csv = { 'content-type': 'text/csv' };
  const pair = definitionOf('at:int64 größe:string?', '-at', 'at');
  const writes = [
    ['PUT', wide, WIDE],
    ['POST', `${wide}/rows`, wideRows(0, 18)],
    ['PUT', wide, WIDE],
    ['POST', `${wide}/rows?ties=first&positions=false`, wideRows(18, 24), { 'if-match': '"2", "9"' }],
    ['POST', `${wide}/rows?onConflict=replace`, [{ id: 1, string: 'replaced' }, { id: 24 }], { 'if-match': '*' }],
    ['POST', `${wide}/rows?onConflict=ignore`, [{ id: 2 }, { id: 25, float64: 2.5 }]],
    ['POST', `${wide}/rows`, [{ id: 3 }]],
    ['POST', `${wide}/rows`, [{ id: 26 }], { 'if-match': '"1"' }],
    ['PATCH', `${wide}/rows`, { id: [4], set: { category: 'moved', json: null }, add: { int64: 7, float32: 0.5 } }],
    ['DELETE', `${wide}/rows?id=6&returning=true`],
    ['DELETE', `${wide}/rows?id=99`],
    ['DELETE', `${wide}/rows?key=red&reverse=true&skip=1&limit=3&returning=true`],
    ['DELETE', `${wide}/rows?startsWith=gr&start=1&end=20&limit=1`],
    ['DELETE', `${wide}/rows?gt=zz&returning=true`],
    ['POST', `${file}/rows?sortBy=day`, 'day;price\n31.12.2024;1,5\n01.01.2025;2,25\n', csv],
    ['PUT', `${file}/rows`, [{ day: '2025-02-01', price: 3 }, { day: '2025-02-01' }, { day: '2025-01-15' }]],
    ['PUT', gone, pair],
    ['POST', `${gone}/rows`, [{ at: 1, größe: 'S' }, { at: 2 }]],
    ['DELETE', `${gone}/rows?all=true&returning=true`],
    ['DELETE', gone],
    ['PUT', gone, definitionOf('ip:ip', 'ip')],
    ['POST', `${gone}/rows`, [{ ip: '::1' }]],
    ['DELETE', gone],
  ];
  return keyedRequests(writes);
}

/** As `everyWrite`, for what needs format 2. A few are refused once they are in the log. */
export function everyFormat2Write(prefix) {
  const [ticks, nets, shape] = FORMAT_2_NAMES.map((name) => `/v1/datasets/${prefix}${name}`);
  const tick = (id, size = id) => ({ id, symbol: ['a', 'b', null][id % 3], time: id >> 1, size, note: `n${id}` });
  return keyedRequests([
    ['PUT', ticks, definitionOf('id:int32 symbol:category? time:int64 size:int8? note:string?', 'symbol -time', 'id')],
    ['POST', `${ticks}/rows?returning=true`, Array.from({ length: 30 }, (_, id) => tick(id))],
    ['POST', `${ticks}/rows?onConflict=update&add=size&add=time&set=note`, [tick(4), tick(30), tick(4, null)]],
    ['POST', `${ticks}/rows?onConflict=update&add=size`, [tick(5, 1), tick(6, 127)]],
    ['POST', `${ticks}/rows?onConflict=replace&ifGreater=size&ties=first`, [tick(7, 6), tick(8, 9)]],
    ['POST', `${ticks}/rows?onConflict=update&set=size&ifLess=size&returning=true&positions=false`, [tick(9, 1)]],
    ['PATCH', `${ticks}/rows`, { id: 10, if: { note: 'n10', size: 10 }, set: { note: null } }],
    ['PATCH', `${ticks}/rows`, { id: 10, if: { size: 10.5 }, add: { size: 1 } }],
    ['DELETE', `${ticks}/rows`, { id: 10, if: { note: null }, returning: true }],
    ['PATCH', `${ticks}/rows`, { on: 'time', lte: 9, tail: 2, reverse: true, set: { time: 9 }, returning: true }],
    ['PATCH', `${ticks}/rows`, { key: 'a', skip: 1, limit: 3, add: { size: -1 } }],
    ['DELETE', `${ticks}/rows?on=time&gt=2&head=-6&returning=true`],
    ['DELETE', `${ticks}/rows?tail=1`],
    ['DELETE', `${ticks}/rows`, { ids: [13, 99, 12, 13], returning: true }],
    ['PUT', nets, definitionOf('net:cidr owner:string', 'net', 'net')],
    ['POST', `${nets}/rows`, ['10.0.0.0/8', '::/0', '10.1.0.0/16'].map((net) => ({ net, owner: 'x' }))],
    ['DELETE', `${nets}/rows?id=::/0&returning=true`],
    [
      'POST',
      `${shape}/rows?sortBy=day`,
      [3, 1, 2].map((at) => ({ day: `2024-03-0${at}`, px: 100 + at, at, old: true })),
    ],
    ['PATCH', shape, { rename: { px: 'price' }, drop: 'old', add: { name: 'venue', type: 'category', default: 'X' } }],
    [
      'PATCH',
      shape,
      {
        change: [
          { name: 'price', type: 'float64' },
          { name: 'at', type: 'timestamp(ms)' },
        ],
        epoch: 's',
      },
    ],
    ['POST', `${shape}/rows`, [{ day: '2024-03-04', price: 99.5, venue: 'A' }]],
    ['PATCH', shape, { change: [{ name: 'price', type: 'int32' }] }],
    ['PATCH', shape, { change: [{ name: 'day', nullable: false }], sortBy: ['-venue'], uniqueBy: ['day'] }],
  ]);
}

const FORMAT_2_NAMES = ['ticks', 'nets', 'shape'];

/** Reads of all that `everyFormat2Write` leaves. The cursors show arrival numbers, and when the order changed. */
export function everyFormat2Probe(prefix) {
  const paths = FORMAT_2_NAMES.map((name) => `/v1/datasets/${prefix}${name}`);
  const reads = paths.flatMap((path) => [path, `${path}/export`, `${path}/range?limit=1`]);
  return [...reads, `${paths[0]}/rank?id=4`, `${paths[2]}/rank?id=2024-03-01`].map((url) => ({ method: 'GET', url }));
}

function keyedRequests(writes) {
  return writes.map(([method, url, body, headers], index) => ({
    method,
    url,
    payload: typeof body === 'object' ? JSON.stringify(body) : body,
    headers: { ...(body && { 'content-type': 'application/json' }), 'idempotency-key': `key ${index}`, ...headers },
  }));
}

/** Reads of all that `everyWrite` leaves, and then writes that show each name's hidden counters. */
export function everyProbe(prefix) {
  const [wide, file, gone] = ['wide', 'file', 'gone'].map((name) => `/v1/datasets/${prefix}${name}`);
  const reads = [wide, file, gone].flatMap((path) => [path, `${path}/export`, `${path}/range?limit=2`]);
  const json = (method, url, body) => {
    return { method, url, payload: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  };
  return [
    ...[...reads, `${wide}/rank?id=4&around=1`].map((url) => ({ method: 'GET', url })),
    json('POST', `${wide}/rows`, [{ id: 0 }]),
    json('POST', `${wide}/rows`, [{ id: 100 }]),
    { method: 'GET', url: `${wide}/range?reverse=true&limit=1` },
    json('PUT', gone, definitionOf('x:bool', 'x')),
  ];
}

/** The part of each answer that never changes between releases. */
export async function answersTo(app, requests) {
  const answers = [];
  for (const request of requests) {
    const response = await app.inject(request);
    const status = response.statusCode;
    answers.push({
      status,
      body: status < 400 ? response.body.replace(/,"memoryBytes":\d+/, '') : response.json().code,
    });
  }
  return answers;
}

export async function appOver(makeLog, options = {}) {
  const app = buildApp(new Service(options, makeLog), options);
  await app.rankline.open();
  return app;
}

/** The commands that the service makes of the requests. */
export async function commandsOf(requests) {
  const commands = [];
  class RecordingLog extends MemoryLog {
    append(command) {
      commands.push(command);
      return super.append(command);
    }
  }
  const app = await appOver(({ applier }) => new RecordingLog(applier));
  await answersTo(app, requests);
  await app.close();
  return commands;
}

export const everyCommand = () => commandsOf([...everyWrite(''), ...everyFormat2Write('')]);
