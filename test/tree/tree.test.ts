import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { OPEN } from '../../src/base/memory.ts';
import { finish } from '../../src/base/steps.ts';
import { compactSlabs } from '../../src/tree/census.ts';
import { LeafStore } from '../../src/tree/leaf-store.ts';
import { AFTER_EQUALS, BEFORE_EQUALS } from '../../src/tree/leaves/chunk.ts';
import { unpacked } from '../../src/tree/leaves/leaf.ts';
import { SplicedLeaf } from '../../src/tree/leaves/spliced-leaf.ts';
import { Finger } from '../../src/tree/search/finger.ts';
import { LANES, Lockstep } from '../../src/tree/search/lockstep.ts';
import { rowNumbers, sortRows } from '../../src/tree/sorting/sort.ts';
import { shapeOf, Tree } from '../../src/tree/tree.ts';
import { Incoming } from '../../src/tree/writing/incoming.ts';
import { Sweep } from '../../src/tree/writing/sweep.ts';
import { TreeWriter } from '../../src/tree/writing/tree-writer.ts';
import { printed } from '../../src/types/column-type.ts';
import { typeNamed } from '../../src/types/registry.ts';
import { checkTree } from '../support/check-tree.ts';
import { randomFrom } from '../support/random.ts';
import { vectorOf } from './vector-of.ts';

const SEED = 77;

/** Rows of a number and a text that names the row's arrival. */
class Subject {
  generation = 1;

  constructor(capacity, { type = 'int64', sign = 1, nextArrival = 1, textType = 'string', packs = false } = {}) {
    const store = new LeafStore(capacity, packs ? () => 0 : undefined);
    Object.assign(this, { type, sign, nextArrival, textType });
    this.tree = new Tree(shapeOf([typeNamed(type).storage, typeNamed(textType).storage], [sign], store));
  }

  edit(change) {
    const writer = new TreeWriter(this.tree, { generation: this.generation, pinnedUpTo: this.generation - 1 });
    change(writer);
    this.tree = writer.tree;
  }

  sweep(kind) {
    if (kind === 'move') OPEN.retire();
    for (const sweep = new Sweep(kind); !sweep.isDone(this.tree); ) this.tree = sweep.step(this.tree);
    finish(compactSlabs([this.tree.root], 2));
  }

  insert(keys) {
    const first = this.nextArrival;
    const labels = keys.map((_, row) => `#${first + row}`);
    const vectors = [vectorOf(typeNamed(this.type), keys), vectorOf(typeNamed(this.textType), labels)];
    const order = finish(rowNumbers(keys.length));
    finish(sortRows(order, vectors, [this.sign]));
    this.edit((writer) => finish(writer.insert(new Incoming(vectors, order, (row) => first + row))));
    this.nextArrival += keys.length;
    return keys.map((key, row) => [key, labels[row]]);
  }
}

function rowsOf(tree) {
  return Array.from(tree.leaves(), unpacked).flatMap(({ vectors, length }) =>
    Array.from({ length }, (_, row) => [
      Number(printed(typeNamed('int64'), vectors[0], row)),
      printed(typeNamed('string'), vectors[1], row),
    ]),
  );
}

describe.each([2, 3, 4, 16])('with %i rows a leaf', (capacity) => {
  const operation = fc.oneof(
    fc.record({ insert: fc.array(fc.integer({ min: -20, max: 20 }), { maxLength: 90, size: 'max' }) }),
    fc.record({ insert: fc.array(fc.integer({ min: -20, max: 20 }), { maxLength: 2 }) }),
    fc.record({ removeAt: fc.nat(), count: fc.oneof(fc.nat(2), fc.nat(120)) }),
    fc.record({ pin: fc.constant(true) }),
    fc.record({ removeEvery: fc.integer({ min: 1, max: 9 }) }),
    fc.record({ sweep: fc.constantFrom('idle', 'spliced', 'open', 'move') }),
  );

  test('a tree matches a sorted array, and pinned versions never change', () => {
    // Arrival numbers start just below 2^31, so leaves must widen theirs on the way.
    const options = fc.record({
      textType: fc.constantFrom('string', 'category'),
      nextArrival: fc.constantFrom(1, 2 ** 31 - 99),
      packs: fc.boolean(),
    });
    fc.assert(
      fc.property(options, fc.array(operation, { maxLength: 40, size: 'max' }), (settings, operations) => {
        const subject = new Subject(capacity, settings);
        const pinned = [];
        let model = [];
        for (const { insert, removeAt, count, pin, removeEvery, sweep } of operations) {
          if (insert) model = [...model, ...subject.insert(insert)].sort(([a], [b]) => a - b);
          if (count !== undefined) {
            const start = removeAt % (model.length + 1);
            subject.edit((writer) => writer.remove(start, Math.min(model.length, start + count)));
            model = model.toSpliced(start, count);
          }
          if (removeEvery) {
            const positions = [...model.keys()].filter((position) => position % removeEvery === 0);
            subject.edit((writer) => finish(writer.removeAt(positions)));
            model = model.filter((_, position) => position % removeEvery !== 0);
          }
          if (sweep) subject.sweep(sweep);
          if (pin) pinned.push([subject.tree, model, subject.generation++]);
          checkTree(subject.tree);
        }
        for (const [tree, rows] of [...pinned, [subject.tree, model]]) expect(rowsOf(tree)).toEqual(rows);
      }),
      { seed: SEED, numRuns: 40 },
    );
  });

  test('the lockstep kernel finds what a plain search finds', () => {
    const key = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.integer());
    const stored = fc.array(fc.option(key), { maxLength: 300, size: 'max' });
    const options = fc.record({ type: fc.constantFrom('int32', 'int64', 'float64'), sign: fc.constantFrom(1, -1) });
    fc.assert(
      fc.property(
        options,
        stored,
        fc.array(key, { minLength: 1, maxLength: LANES, size: 'max' }),
        (settings, keys, probes) => {
          const subject = new Subject(capacity, settings);
          subject.insert(keys.slice(0, 100));
          subject.insert(keys.slice(100));
          const vectors = [vectorOf(typeNamed(settings.type), probes)];
          const lockstep = new Lockstep(subject.tree);
          lockstep.search(vectors[0], 0, probes.length);
          const finger = new Finger(subject.tree);
          for (const [row, probe] of probes.entries()) {
            const before = keys.filter((value) => value !== null && (value - probe) * settings.sign < 0).length;
            const place = { vectors, row, length: 1, tiebreak: BEFORE_EQUALS };
            expect(lockstep.place(row, finger, place)).toBe(before);
            expect(finger.search(place)).toBe(before);
          }
        },
      ),
      { seed: SEED, numRuns: 50 },
    );
  });
});

test.each([
  ['ascending', 1, (n) => n],
  ['descending', 1, (n) => -n],
  ['per-group', 1, (n) => (n % 7) * 1e6 + n],
  ['ascending, 40 at a time,', 40, (n) => n],
  ['per-group, 100 at a time,', 100, (n) => (n % 7) * 1e6 + n],
  ['scattered', 1, (n) => Math.imul(n, 0x9e3779b1) ^ (n * n)],
])('%s inserts leave leaves over three quarters full', (_, batch, keyOf) => {
  const subject = new Subject(64);
  for (let n = 0; n < 10_000; n += batch) subject.insert(Array.from({ length: batch }, (_, row) => keyOf(n + row)));
  expect(10_000 / (checkTree(subject.tree).length * 64)).toBeGreaterThan(0.75);
});

test.each([1, 40, 5000])('leaves filled by appends of %i rows take a scattered insert without a split', (batch) => {
  const subject = new Subject(64);
  for (let n = 0; n < 10_000; n += batch) subject.insert(Array.from({ length: batch }, (_, row) => n + row));
  subject.sweep('open');
  const { leafCount } = subject.tree.root;
  for (let key = 0; key < 9800; key += 70) subject.insert([key]);
  expect(checkTree(subject.tree)).toHaveLength(leafCount);
  expect([...subject.tree.leaves()].filter((leaf) => leaf instanceof SplicedLeaf)).toHaveLength(140);
});

test.each(['string', 'category'])(
  'spliced leaves with a %s column are read and searched as a sorted array is',
  (textType) => {
    const random = randomFrom(SEED);
    const subject = new Subject(64, { textType });
    const byKey = ([a], [b]) => a - b;
    let model = subject.insert(Array.from({ length: 2000 }, () => random(300))).sort(byKey);
    const probes = [vectorOf(typeNamed('int64'), [...Array(302).keys()])];
    const pinned = [];
    for (let step = 0; step < 600; step++) {
      const position = random(model.length - 3);
      if (step % 3 === 0) {
        model = [...model, ...subject.insert([random(300), random(300)])].sort(byKey);
      } else if (step % 3 === 1) {
        const count = 1 + random(3);
        subject.edit((writer) => writer.remove(position, position + count));
        model = model.toSpliced(position, count);
      } else {
        const row = [model[position][0], `changed at ${step}`];
        const source = [vectorOf(typeNamed('int64'), [row[0]]), vectorOf(typeNamed(textType), [row[1]])];
        subject.edit((writer) => finish(writer.overwriteAt([position], source, Uint32Array.of(0))));
        model = model.with(position, row);
      }
      if (step % 60 !== 59) continue;
      expect([...subject.tree.leaves()].some((leaf) => leaf instanceof SplicedLeaf)).toBe(true);
      const finger = new Finger(subject.tree);
      for (let key = 0; key < 302; key++) {
        const probe = (tiebreak) => ({ vectors: probes, row: key, length: 1, tiebreak });
        expect([finger.search(probe(BEFORE_EQUALS)), finger.searchAhead(probe(AFTER_EQUALS))]).toEqual(
          [key, key + 1].map((limit) => model.filter(([stored]) => stored < limit).length),
        );
      }
      subject.sweep(step % 240 === 239 ? 'open' : 'move');
      checkTree(subject.tree);
      pinned.push([subject.tree, model, subject.generation++]);
    }
    for (const [tree, rows] of pinned) expect(rowsOf(tree)).toEqual(rows);
  },
);

test.each([1, 200])('rows with unique keys, overwritten %i at a time, take new arrival numbers', (batch) => {
  const subject = new Subject(4);
  const keys = [...Array(200).keys()];
  subject.insert(keys);
  const source = [vectorOf(typeNamed('int64'), keys), vectorOf(typeNamed('string'), keys.map(String))];
  for (const arrivalOf of [(row) => 2 ** 40 + row, (row) => -1 - row]) {
    for (let first = 0; first < keys.length; first += batch) {
      const rows = Uint32Array.from(keys.slice(first, first + batch));
      subject.edit((writer) => finish(writer.overwriteAt(rows, source, rows, arrivalOf)));
    }
    checkTree(subject.tree, true);
    const finger = new Finger(subject.tree);
    const find = (row) => finger.search({ vectors: source, row, length: 1, tiebreak: BEFORE_EQUALS });
    expect(keys.map((row) => finger.moveTo(find(row)).arrival)).toEqual(keys.map(arrivalOf));
  }
});

test('removing most rows one at a time gives their memory back', () => {
  const subject = new Subject(64);
  subject.insert(Array.from({ length: 6400 }, (_, n) => n));
  const full = subject.tree.root.rawBytes;
  for (let kept = 0; kept < 320; kept++) {
    for (let count = 0; count < 19; count++) subject.edit((writer) => writer.remove(kept, kept + 1));
  }
  checkTree(subject.tree);
  expect(subject.tree.root.rawBytes).toBeLessThan(full / 5);
});

test('the radix sort agrees with a stable comparison sort', () => {
  const text = fc.tuple(
    fc.constantFrom('', 'shared/prefix/'),
    fc.string({ unit: fc.constantFrom('a', '\0', 'é', '🚀'), maxLength: 5 }),
  );
  const row = fc.tuple(
    fc.option(text.map((parts) => parts.join(''))),
    fc.option(fc.oneof(fc.nat(3), fc.double({ noNaN: true }))),
  );
  const sign = fc.constantFrom(1, -1);
  const byValue = (a, b, direction, compare) =>
    a === null || b === null ? (a === null) - (b === null) : direction * compare(a, b);
  fc.assert(
    fc.property(
      fc.array(row, { maxLength: 3000, size: 'max' }),
      sign,
      sign,
      fc.boolean(),
      (rows, textSign, numberSign, byText) => {
        const [texts, numbers] = [0, 1].map((part) => rows.map((values) => values[part]));
        const order = finish(rowNumbers(rows.length));
        const keys = [vectorOf(typeNamed('string'), texts), vectorOf(typeNamed('float64'), numbers)];
        finish(sortRows(order, keys.slice(byText ? 0 : 1), [textSign, numberSign].slice(byText ? 0 : 1)));
        const expected = [...rows.keys()].sort(
          (a, b) =>
            (byText &&
              byValue(texts[a], texts[b], textSign, (x, y) => Buffer.compare(Buffer.from(x), Buffer.from(y)))) ||
            byValue(numbers[a], numbers[b], numberSign, (x, y) => (x > y) - (x < y)),
        );
        expect([...order]).toEqual(expected);
      },
    ),
    { seed: SEED, numRuns: 25 },
  );
});
