import assert from 'node:assert/strict';
import { IdLookup } from '../../src/dataset/id-lookup.ts';
import { Branch } from '../../src/tree/branch.ts';
import { unpacked } from '../../src/tree/leaves/leaf.ts';

function compareKeys(a, aRow, b, bRow, signs) {
  const probe = { vectors: b.vectors, row: bRow, length: signs.length, tiebreak: 0 };
  return a.compareKey(aRow, probe, signs);
}

function compareRows(a, aRow, b, bRow, signs) {
  return compareKeys(a, aRow, b, bRow, signs) || a.arrivals[aRow] - b.arrivals[bRow];
}

/** Asserts every structural invariant of a tree, and returns its leaves, unpacked. Unique keys alone order their rows. */
export function checkTree(tree, hasUniqueKeys = false) {
  const compare = hasUniqueKeys ? compareKeys : compareRows;
  const { signs, leafCapacity, fanout } = tree.shape;
  const leaves = [];
  const depths = new Set();
  const visit = (node, depth) => {
    if (node instanceof Branch) return visitBranch(node, depth);
    assert(!node.isBrief, 'a leaf that was to be packed has been');
    if (node.settledBytes > 0) {
      const { settledBytes } = node;
      node.settledBytes = 0;
      assert.equal(node.memoryBytes, settledBytes, 'a leaf at rest knows its size');
      node.settledBytes = settledBytes;
    }
    checkLeaf(unpacked(node), depth, node === tree.root);
  };
  const checkLeaf = (node, depth, isRoot) => {
    assert(node.length <= leafCapacity && node.length <= node.capacity, 'a leaf is within its capacity');
    assert(node.length > 0 || isRoot, 'only the root may be empty');
    for (const vector of node.vectors) assert.equal(vector.capacity, node.capacity);
    for (let row = 1; row < node.length; row++) assert(compare(node, row - 1, node, row, signs) < 0, 'rows ascend');
    const before = leaves.at(-1);
    if (before) assert(compare(before, before.length - 1, node, 0, signs) < 0, 'leaves ascend');
    depths.add(depth);
    leaves.push(node);
  };
  const visitBranch = (branch, depth) => {
    const { children, separators, starts } = branch;
    assert(children.length >= (branch === tree.root ? 2 : 1) && children.length <= fanout, 'a branch fits its fanout');
    assert.equal(separators.length, children.length - 1);
    for (const [index, child] of children.entries()) {
      const firstLeaf = leaves.length;
      visit(child, depth + 1);
      const last = leaves.at(-1);
      assert.equal(starts[index + 1] - starts[index], child.length, 'counts are right');
      assert(child.heaviestLeafBytes <= branch.heaviestLeafBytes, 'no leaf is heavier than its branches say');
      if (index > 0) {
        const order = compare(separators, index - 1, leaves[firstLeaf], 0, signs);
        assert(order < 0 || (hasUniqueKeys && order === 0), 'a separator precedes the next child');
      }
      if (index < separators.length)
        assert(compare(last, last.length - 1, separators, index, signs) <= 0, 'a separator bounds its child');
    }
    assert.equal(branch.length, starts[children.length]);
    const rebuilt = Branch.over(children, tree.shape.keyStorages, 0);
    const sizesOf = (node) => [node.memoryBytes - node.ownBytes, node.openBytes, node.rawBytes, node.leafCount];
    assert.deepEqual(sizesOf(branch), sizesOf(rebuilt), 'memory is accounted for');
  };
  visit(tree.root, 0);
  assert.equal(depths.size, 1, 'all leaves are at one depth');
  return leaves;
}

/** Each value by its flag and its words or its text, so that the two zeros differ. */
function rowsByArrival({ columns }, leaves) {
  const held = (vector, row) => {
    const { heap, words, width, flags } = vector;
    if (vector.isNull(row)) return 'null';
    if (heap === null) return `${flags?.[row] ?? 0} ${words.subarray(row * width, (row + 1) * width)}`;
    return `"${Buffer.from(heap.bytes.subarray(vector.textStart(row), vector.textEnd(row))).toString('latin1')}`;
  };
  const rows = leaves.flatMap(({ vectors, arrivals, length }) =>
    Array.from(
      { length },
      (_, row) => `${arrivals[row]}: ${columns.map(({ slot }) => held(vectors[slot], row)).join('|')}`,
    ),
  );
  return rows.sort();
}

export function checkDataset(dataset) {
  const { definition, rows, ids } = dataset;
  const leaves = checkTree(rows);
  assert.equal(ids === null, definition.indexed === null);
  if (ids !== null) {
    checkTree(ids, true);
    assert.equal(ids.count, rows.count, 'the id index has an entry a row');
  }
  assert.equal(dataset.orders.length, definition.orders.length);
  for (const [at, order] of definition.orders.entries()) {
    const ordered = rowsByArrival(order, checkTree(dataset.orders[at]));
    assert.deepEqual(
      ordered,
      rowsByArrival(definition, leaves),
      'an order has the same rows, with the same arrival numbers',
    );
  }
  if (definition.id.length === 0) return;
  let position = 0;
  for (const leaf of leaves) {
    const values = definition.id.map((column) => leaf.vectors[column.slot]);
    const lookup = new IdLookup(definition, dataset, values);
    for (let row = 0; row < leaf.length; row++) assert.equal(lookup.position(row), position++, 'an id finds its row');
  }
}

/** Checks every dataset of an app from `createApp`. */
export function checkApp(app) {
  const { catalog } = app.rankline;
  for (const name of catalog.names()) {
    const dataset = catalog.dataset(name);
    if (dataset !== null) checkDataset(dataset);
  }
}
