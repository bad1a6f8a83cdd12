import { expect, it } from 'vitest';
import { MEDIA_TYPES } from '../../src/http/request/media.ts';
import { openDataset } from '../support/app.ts';

const CSV = { 'content-type': MEDIA_TYPES.csv };
const BLOCKS = `network,autonomous_system_number,autonomous_system_organization
198.51.100.0/24,64500,"Example, Inc."
2001:db8::/32,64501,Six
9.0.0.0/8,64502,Nine
198.51.100.0/22,64503,Wider
192.168.100.200,64504,Host
`;
const IN_ORDER = ['9.0.0.0/8', '192.168.100.200/32', '198.51.100.0/22', '198.51.100.0/24', '2001:db8::/32'];

async function withBlocks(query = 'lenient=true') {
  const dataset = await openDataset();
  const { warnings } = await dataset.ok('PUT', `/rows?sortBy=network&uniqueBy=network&${query}`, BLOCKS, CSV);
  return { ...dataset, warnings };
}

it.each(['lenient=true', 'type=network:cidr'])('a file of networks loads in one request with %s', async (query) => {
  const { column, warnings } = await withBlocks(query);
  expect([await column('/range', 'network'), warnings]).toEqual([IN_ORDER, undefined]);
});

it.each(Object.values(MEDIA_TYPES).filter((type) => type !== MEDIA_TYPES.json && type !== MEDIA_TYPES.tsv))(
  'networks exported as %s load again as they were',
  async (type) => {
    const { call, ok, column } = await withBlocks();
    const { bytes } = await call('GET', '/export', undefined, { accept: type });
    const query = `sortBy=network&lenient=${type !== MEDIA_TYPES.arrow}`;
    await ok('PUT', `/v1/datasets/copy/rows?${query}`, bytes, { 'content-type': type });
    expect(await column('/v1/datasets/copy/range', 'network')).toEqual(IN_ORDER);
    expect((await ok('GET', '/v1/datasets/copy')).columns[0].type).toBe('cidr');
  },
);

it('a network serves as a bound, a cursor and an id, in any of its spellings', async () => {
  const { get, column, call } = await withBlocks();
  expect(await column('/range?gt=::ffff:198.51.100.0/118', 'network')).toEqual(IN_ORDER.slice(3));
  const { next } = await get('/range?limit=3');
  expect(await column(`/range?cursor=${next}`, 'network')).toEqual(IN_ORDER.slice(3));
  expect((await get('/rank?id=192.168.100.200')).position).toBe(1);
  const { body } = await call('GET', '/range?gte=198.51.100.7/24');
  expect(body).toMatchObject({ code: 'invalid_value', detail: expect.stringContaining('"198.51.100.0/24"') });
});
