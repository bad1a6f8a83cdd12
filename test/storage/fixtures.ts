import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Refusal } from '../../src/base/errors.ts';
import { finish } from '../../src/base/steps.ts';
import { Vector } from '../../src/columns/vector.ts';
import { Definition } from '../../src/dataset/definition.ts';
import { Applier } from '../../src/storage/applier.ts';
import { FileLog } from '../../src/storage/file/file-log.ts';
import { newCatalog } from '../../src/storage/new-catalog.ts';
import { unpacked } from '../../src/tree/leaves/leaf.ts';
import { printed } from '../../src/types/column-type.ts';
import { definitionOf } from '../support/app.ts';

export function temporaryFolder() {
  const path = mkdtempSync(join(tmpdir(), 'rankline-test-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** What any log is made from, with what it logs and observes collected. */
export function logParts(leafCapacity = 4) {
  const catalog = newCatalog(leafCapacity);
  const logs = [];
  const syncs = [];
  const at = (level) => (fields, message) => logs.push({ level, message, ...fields });
  const logger = { info: at('info'), warn: at('warn'), error: at('error') };
  const observer = { synced: (seconds) => syncs.push(seconds) };
  return { catalog, logs, syncs, applier: new Applier(catalog), logger, observer };
}

/** An open file log that closes with the test. It has no reserve unless asked, so that its files are all data. */
export async function openLog(directory, { leafCapacity, ...options } = {}) {
  const parts = logParts(leafCapacity);
  const log = new FileLog({ directory, ...parts, reserveBytes: 0, ...options });
  onTestFinished(() => log.close());
  await log.open();
  return { ...parts, log };
}

export const NOTES = new Definition(definitionOf('id:int32 score:int32 note:string', 'score', 'id'));

const UNCONDITIONAL = { ifMatch: null, idempotency: null };

export const drop = (dataset) => ({ ...UNCONDITIONAL, dataset, kind: 'drop' });

export const keyed = (key, command) => ({ ...command, idempotency: { key, fingerprint: `of ${key}` } });

/** Inserts a row of `NOTES` for each id, creating the dataset if need be. All scores are equal. */
export function insert(dataset, ids, note = 'note') {
  const vectors = NOTES.columns.map(({ type, name }) => {
    const vector = new Vector(type.storage, ids.length);
    for (const [row, id] of ids.entries()) {
      const text = Buffer.from({ id: String(id), score: '0', note }[name]);
      type.parse(text, 0, text.length, vector, row);
    }
    return vector;
  });
  const rules = {
    replaceAll: false,
    ties: 'last',
    onConflict: 'error',
    wantsPositions: false,
    returning: false,
    warnings: [],
  };
  return { ...UNCONDITIONAL, ...rules, dataset, kind: 'insert', target: NOTES, rows: { vectors, count: ids.length } };
}

export const upTo = (count, from = 0) => Array.from({ length: count }, (_, index) => from + index);

/** The ids of a dataset of `NOTES`, in stored order. */
export function idsOf(catalog, name) {
  const [{ type, slot }] = NOTES.id;
  const chunks = Array.from(catalog.dataset(name)?.rows.leaves() ?? [], unpacked);
  return chunks.flatMap((chunk) => upTo(chunk.length).map((row) => Number(printed(type, chunk.vectors[slot], row))));
}

/** The catalog that the commands make with no storage in between. */
export function catalogAfter(commands, leafCapacity = 4) {
  const catalog = newCatalog(leafCapacity);
  for (const [index, command] of commands.entries()) {
    try {
      finish(catalog.apply(command, index + 1));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return catalog;
}

function plainRows(leaves, { stored }) {
  return Array.from(leaves, unpacked).flatMap(({ vectors, arrivals, length }) =>
    upTo(length).map((row) => [
      arrivals[row],
      ...stored.map(({ type, slot }) => (vectors[slot].isNull(row) ? null : printed(type, vectors[slot], row))),
    ]),
  );
}

function plainOutcome({ definition, rows, positions, ...rest }) {
  return {
    ...rest,
    definition: definition?.spec,
    positions: positions && [...positions],
    rows: rows && [rows.definition.spec, rows.reverse, plainRows(rows.leaves, rows.definition)],
  };
}

export const keysOf = (receipts) => Array.from(receipts.list?.() ?? [], ({ head }) => head.key);

/** All that later answers depend on, as plain values. */
export function plainCapture({ name, version, dataset, receipts }) {
  return {
    name,
    version,
    dataset: dataset && {
      spec: dataset.definition.spec,
      counters: [dataset.version, dataset.definedAt, dataset.definition.orderedAt, dataset.nextArrival],
      rows: plainRows(dataset.rows.leaves(), dataset.definition),
    },
    receipts: keysOf(receipts).map((key) => {
      const { fingerprint, outcome } = receipts.find(key);
      return [key, fingerprint, plainOutcome(finish(outcome()))];
    }),
  };
}

export const plainCatalog = (catalog) => catalog.names().map((name) => plainCapture(catalog.capture(name)));
