import { type Call, headersOf, type Pair, send, urlOf } from '../api.ts';
import { type Column, type Dataset, sortEntry } from '../dataset.ts';
import { hasCode, Problem } from '../problem.ts';
import { type Rows, readRows } from '../rows.ts';
import type { Sample } from './sample.ts';

/** Always the same name: a service remembers every name, and what a lost connection leaves is cleared next time. */
export const SCRATCH = 'rankline-console-preview';
export const PREVIEW_ROWS = 3;

const NO_COLUMN = '\u0001';

export interface Preview {
  readonly columns: readonly Column[];
  readonly rows: Rows;
  readonly warnings: readonly string[];
}

type Upload = Pick<Call, 'body' | 'headers'> & Pick<Sample, 'likelyColumn'>;

/** Previews take turns, as they share the scratch dataset. */
let latest: Promise<unknown> = Promise.resolve();

/**
 * What the service makes of a sample. Only a write infers types, so the sample is loaded into a scratch dataset,
 * which is read and dropped at once.
 */
export function preview(sample: Upload, query: readonly Pair[]): Promise<Preview> {
  const found = latest.then(() => previewAlone(sample, query));
  latest = found.catch(() => {});
  return found;
}

async function previewAlone({ likelyColumn, ...sample }: Upload, query: readonly Pair[]): Promise<Preview> {
  const path = `/${SCRATCH}`;
  const dropping: Call = { method: 'DELETE', path };
  const drop = (): Promise<unknown> =>
    send(dropping).catch((error) => hasCode(error, 'dataset_not_found') || Promise.reject(error));
  const dropOnLeaving = (): void => {
    void fetch(urlOf(dropping), { method: 'DELETE', headers: headersOf(dropping), keepalive: true });
  };
  const load = (column: string): Promise<string> =>
    send({ ...sample, method: 'POST', path: `${path}/rows`, query: [['sortBy', sortEntry(column, false)], ...query] });

  await drop();
  addEventListener('pagehide', dropOnLeaving);
  try {
    const { version, inserted, warnings = [] } = JSON.parse(await loadByAnyColumn(load, likelyColumn));
    const dataset: Dataset = JSON.parse(await send({ path }));
    const rows = await readRows(`${path}/range`, [['limit', PREVIEW_ROWS]]);
    if (rows.version === version && dataset.count === inserted) return { columns: dataset.columns, rows, warnings };
    throw new Problem('busy', 'Another console was previewing a file at the same moment.');
  } finally {
    await drop().finally(() => removeEventListener('pagehide', dropOnLeaving));
  }
}

/**
 * Creating takes a sort column. Where there is no likely one, or it fails, the service is asked for one that is not
 * there: its refusal quotes those that are.
 */
async function loadByAnyColumn(load: (column: string) => Promise<string>, likely: string | undefined): Promise<string> {
  let refusal: unknown;
  const candidates = likely === undefined ? [NO_COLUMN] : [likely, NO_COLUMN];
  for (const column of candidates) {
    try {
      return await load(column);
    } catch (error) {
      // The next column may serve where this one is json, has values too long for a key, or was quoted in part.
      if (!hasCode(error, 'invalid_request', 'too_large')) throw error;
      refusal = error;
      const listed = column === NO_COLUMN ? /The columns are (.*)/s.exec(error.message)?.[1] : undefined;
      for (const name of listed?.match(/"(?:[^"\\]|\\.)*"/g) ?? []) candidates.push(JSON.parse(name));
    }
  }
  throw refusal;
}
