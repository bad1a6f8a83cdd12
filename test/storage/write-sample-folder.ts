// Writes a sample of the present storage format, with the answers that it must always give.
// Run once for each new format: npx tsx test/storage/write-sample-folder.ts test/storage/format-N

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FileLog } from '../../src/storage/file/file-log.ts';
import { answersTo, appOver, everyProbe, everyWrite } from './every-write.ts';

const [inSnapshot, inBoth, inLog] = ['snapshot.', 'both.', 'log.'].map(everyWrite);
const SPLIT = 9;

/** Stands in for two billion earlier rows, so that the snapshot has arrival numbers past 32 bits. */
function age(catalog, name) {
  const capture = catalog.capture(name);
  const { rows, ids, version } = capture.dataset;
  catalog.restore({ ...capture, dataset: capture.dataset.next(version, { rows, ids, nextArrival: 2 ** 31 - 10 }) });
}

async function fill(app) {
  await answersTo(app, [...inSnapshot, inBoth[0]]);
  age(app.rankline.catalog, 'both.wide');
  await answersTo(app, inBoth.slice(1, SPLIT));
  await app.rankline.log.checkpoint?.();
  await answersTo(app, inBoth.slice(SPLIT));
  await answersTo(app, inLog);
}

const folder = process.argv[2];
// Fails if it exists: a sample is never written again.
mkdirSync(folder);
const directory = join(folder, 'data');
const stored = await appOver((parts) => new FileLog({ directory, ...parts }), { leafCapacity: 8 });
await fill(stored);
await stored.close();
rmSync(join(directory, 'lock'));

// The answers come from a service that never stored anything.
const twin = await appOver();
await fill(twin);
const requests = [...inSnapshot, ...inBoth, ...inLog, ...['snapshot.', 'both.', 'log.'].flatMap(everyProbe)];
const answers = await answersTo(twin, requests);
await twin.close();
const lines = requests.map((request, index) => `${JSON.stringify({ request, answer: answers[index] })}\n`);
writeFileSync(join(folder, 'answers.ndjson'), lines.join(''));
