import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Ledger, REMEMBERED_WRITERS } from '../../src/storage/jetstream/ledger.ts';

const record = (kind, writer, batch, index = 0, basis = 0) => ({
  kind,
  writer,
  batch,
  basis,
  index,
  body: Buffer.from(`${writer}${batch}.${index} `),
});

/** The text of each batch that the records commit. With `restartAt`, the ledger is rebuilt from its capture there. */
function committed(records, restartAt = -1) {
  let ledger = new Ledger();
  return records.flatMap((next, index) => {
    if (index === restartAt) ledger = new Ledger(ledger.capture());
    const bodies = ledger.take(next, index + 1);
    return bodies === null ? [] : [Buffer.concat(bodies).toString().trim()];
  });
}

test('the parts of two writers are joined apart, in the order of their commits', () => {
  const records = [
    record('part', 'a', 1),
    record('part', 'b', 1),
    record('commit', 'b', 1, 1),
    record('commit', 'a', 1, 1),
  ];
  expect(committed(records)).toEqual(['b1.0 b1.1', 'a1.0 a1.1']);
});

test('a batch with a part missing is never applied', () => {
  expect(committed([record('part', 'a', 1), record('commit', 'a', 1, 2)])).toEqual([]);
});

test("a batch that arrives after its writer's next one is void", () => {
  expect(committed([record('commit', 'a', 2), record('commit', 'a', 1)])).toEqual(['a2.0']);
});

test.for([
  ['abandoned', record('abandon', 'a', 1)],
  ["followed by its writer's next", record('commit', 'a', 2)],
])('a batch that is %s holds no memory, and is void even if all of it comes again', ([, ending]) => {
  const ledger = new Ledger();
  const [part, commit] = [record('part', 'a', 1), record('commit', 'a', 1, 1)];
  ledger.take(part, 1);
  ledger.take(ending, 2);
  expect([...ledger.open]).toEqual([]);
  expect([ledger.take(part, 3), ledger.take(commit, 4)]).toEqual([null, null]);
});

test("a late notice to abandon one batch spares the writer's next", () => {
  const records = [record('part', 'a', 2), record('abandon', 'a', 1), record('commit', 'a', 2, 1)];
  expect(committed(records)).toEqual(['a2.0 a2.1']);
});

test('a forgotten writer cannot repeat a batch, but can write anew', () => {
  const others = Array.from({ length: REMEMBERED_WRITERS }, (_, index) => record('commit', `w${index}-`, 1, 0, index));
  const records = [record('commit', 'a', 1), ...others, record('commit', 'a', 1), record('commit', 'a', 2, 0, 1000)];
  for (const restartAt of [-1, REMEMBERED_WRITERS + 1]) {
    expect(committed(records, restartAt).filter((text) => text.startsWith('a'))).toEqual(['a1.0', 'a2.0']);
  }
  const ledger = new Ledger();
  for (const [index, next] of records.entries()) ledger.take(next, index + 1);
  expect(ledger.capture().writers).toHaveLength(REMEMBERED_WRITERS);
});

test('repeating any earlier records, and restarting from a capture, changes nothing', () => {
  const step = fc.record({ writer: fc.constantFrom('a', 'b', 'c'), ends: fc.boolean(), repeats: fc.array(fc.nat()) });
  const property = fc.property(fc.array(step, { maxLength: 30 }), fc.nat(60), (steps, restartAt) => {
    const [records, expected, states] = [[], [], {}];
    for (const { writer, ends, repeats } of steps) {
      const { batch, texts } = states[writer] ?? { batch: 1, texts: [] };
      records.push(record(ends ? 'commit' : 'part', writer, batch, texts.length));
      texts.push(`${writer}${batch}.${texts.length}`);
      if (ends) expected.push(texts.join(' '));
      states[writer] = ends ? { batch: batch + 1, texts: [] } : { batch, texts };
      for (const pick of repeats) records.push(records[pick % records.length]);
    }
    expect(committed(records, restartAt)).toEqual(expected);
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});
