import type { Dataset } from './dataset.ts';
import { Problem, problemOf } from './problem.ts';
import { askForToken, currentToken } from './token.ts';

/** A parameter's name and value. A list repeats the name. */
export type Pair = readonly [string, string | number];

export interface Call {
  readonly method?: 'POST' | 'DELETE';
  /** After `/v1/datasets`. */
  readonly path: string;
  readonly query?: readonly Pair[];
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Blob;
}

interface Watching {
  readonly signal?: AbortSignal;
  readonly onProgress?: (share: number) => void;
}

const READ_TIMEOUT_MS = 30_000;

/** Relative to the page, so the console also works below a proxy's prefix. */
export function urlOf({ path, query = [] }: Call): string {
  const search = String(new URLSearchParams(query.map(([name, value]) => [name, String(value)])));
  return new URL(`v1/datasets${path}${search && '?'}${search.replaceAll('%3A', ':')}`, location.href).href;
}

export function headersOf(call: Call): Record<string, string> {
  const token = currentToken();
  return { ...call.headers, ...(token !== null && { Authorization: `Bearer ${token}` }) };
}

/** The answer's text, or a `Problem`. Asks for a token and tries again where one would help. */
export async function send(call: Call, watching: Watching = {}): Promise<string> {
  for (;;) {
    const token = currentToken();
    const { status, responseText } = await exchange(call, watching);
    if (status < 300) return responseText;
    const problem = problemOf(status, responseText);
    const needsToken = status === 401 || (status === 403 && token !== null);
    if (!needsToken) throw problem;
    const reason = token === null ? 'This service needs a token.' : problem.message;
    if (currentToken() === token && !(await askForToken(reason))) throw new Problem('unauthorized', reason);
  }
}

export async function listDatasets(): Promise<Dataset[]> {
  return JSON.parse(await send({ path: '' })).datasets;
}

/** Not `fetch`, which does not tell how much of an upload has gone. */
function exchange(call: Call, { signal, onProgress }: Watching): Promise<XMLHttpRequest> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const request = new XMLHttpRequest();
    request.open(call.method ?? 'GET', urlOf(call));
    // Versions start anew when a service without a data folder restarts, so a cached answer may be another's.
    request.setRequestHeader('Cache-Control', 'no-cache');
    for (const [name, value] of Object.entries(headersOf(call))) request.setRequestHeader(name, value);
    if (call.method === undefined) request.timeout = READ_TIMEOUT_MS;
    if (onProgress) request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onloadend = () => {
      if (request.status > 0) resolve(request);
      else reject(new Problem('unreachable', 'The service cannot be reached.'));
    };
    signal?.addEventListener('abort', () => request.abort());
    request.send(call.body);
  });
}
