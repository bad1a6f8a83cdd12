import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const PURE = ['columns', 'types', 'tree', 'dataset', 'queries', 'writes'];
const DATA = ['base', 'columns', 'types', 'tree', 'dataset'];
const MAY_IMPORT = {
  base: [],
  columns: ['base'],
  types: ['base', 'columns'],
  tree: ['base', 'columns', 'types'],
  dataset: ['base', 'columns', 'types', 'tree'],
  queries: DATA,
  writes: DATA,
  formats: DATA,
  storage: [...DATA, 'writes'],
  service: [...DATA, 'writes', 'formats', 'storage'],
  http: [...DATA, 'queries', 'writes', 'formats', 'storage', 'service'],
  cli: [...DATA, 'writes', 'formats', 'storage', 'service', 'http', 'client', 'verify'],
  verify: ['base', 'formats'],
  // These two run in browsers.
  client: [],
  console: [],
};
const WORLDLY =
  /\b(Date|Intl|performance|process|setTimeout|await|async)\b[.( ]|Math\.random|localeCompare|toLocale|pace\.ts|package-root\.ts/;

const SOURCE = new URL('../src/', import.meta.url);
const FILES = new Map(
  readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => {
      const file = path.replaceAll('\\', '/');
      const code = readFileSync(new URL(file, SOURCE), 'utf8').replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, '');
      const named = Array.from(code.matchAll(/(?: from |\bimport[ (])'([^']+)'/g), ([, from]) => from);
      const imports = named.filter((from) => from[0] === '.').map((from) => posix.join(posix.dirname(file), from));
      return [file, { code, imports, packages: named.filter((from) => from[0] !== '.') }];
    }),
);
const layerOf = (file) => file.split('/')[0];
const filesOf = (layer) => [...FILES].filter(([file]) => layerOf(file) === layer);

test('every folder of src has its place in the import order', () => {
  const layers = new Set([...FILES.keys()].map(layerOf));
  expect([...layers].sort()).toEqual([...Object.keys(MAY_IMPORT), 'index.ts'].sort());
});

test.each(Object.entries(MAY_IMPORT))('%s imports only %j', (layer, allowed) => {
  for (const [file, { imports }] of filesOf(layer)) {
    const forbidden = imports.filter((from) => ![layer, ...allowed].includes(layerOf(from)));
    expect(forbidden, file).toEqual([]);
  }
});

// A dataset is a pure function of its log only while these layers know nothing of the world.
test.each(PURE)('%s uses no package, clock, locale or chance', (layer) => {
  for (const [file, { code, packages }] of filesOf(layer)) {
    // It runs the assembler, and the build replaces it with the bytes.
    if (file.endsWith('/simd-binary.ts')) continue;
    expect(
      packages.filter((name) => name !== 'node:buffer'),
      file,
    ).toEqual([]);
    expect(code, file).not.toMatch(WORLDLY);
  }
});

test('no imports form a circle, not even of types', () => {
  const circles = [];
  const visited = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    if (visited.has(file)) return;
    visited.add(file);
    for (const from of FILES.get(file)?.imports ?? []) visit(from, [...path, file]);
  };
  for (const file of FILES.keys()) visit(file, []);
  expect(circles).toEqual([]);
});

// Its decoders trust the sizes that a file declares.
test('only load and export reach Parquet, and only when they need it', () => {
  const isParquet = (file) => file.startsWith('cli/parquet/');
  const users = [...FILES].filter(
    ([file, { imports, packages }]) =>
      !isParquet(file) && (imports.some(isParquet) || packages.some((name) => /parquet|flechette/.test(name))),
  );
  expect(users.map(([file]) => file).sort()).toEqual(['cli/commands/export.ts', 'cli/commands/load.ts']);
  for (const [file, { code }] of users) expect(code, file).not.toMatch(/ from '[^']*(?:parquet|flechette)/);
});
