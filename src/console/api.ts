import type { Dataset } from './dataset.ts';
import { Problem, problemOf } from './problem.ts';
import { askForToken, currentToken } from './token.ts';

/** A parameter's name and value. A list repeats the name. */
export type Pair = readonly [string, string | number];

export interface Call {
  readonly method?: 'POST' | 'PATCH' | 'DELETE';
  /** After `/v1/datasets`. */
  readonly path: string;
  readonly query?: readonly Pair[];
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Blob | string;
}

export interface Watching {
  readonly signal?: AbortSignal;
  /** How much of the body has gone. */
  readonly onProgress?: (share: number) => void;
  /** Makes the answer a file, which may take any time to come. */
  readonly onReceived?: (bytes: number) => void;
}

const READ_TIMEOUT_MS = 30_000;

export const JSON_BODY = { 'Content-Type': 'application/json' };

/** With its question mark, unless it is empty. */
export function queryString(pairs: readonly Pair[]): string {
  const search = String(new URLSearchParams(pairs.map(([name, value]) => [name, String(value)])));
  return (search && '?') + search.replaceAll('%3A', ':');
}

/** Relative to the page, so the console also works below a proxy's prefix. */
export function urlOf({ path, query = [] }: Call): string {
  return new URL(`v1/datasets${path}${queryString(query)}`, location.href).href;
}

export function headersOf(call: Call): Record<string, string> {
  const token = currentToken();
  return { ...call.headers, ...(token !== null && { Authorization: `Bearer ${token}` }) };
}

/** The answer's text, or a `Problem`. */
export async function send(call: Call, watching: Watching = {}): Promise<string> {
  return (await accepted(call, watching)).responseText;
}

export async function receiveFile(
  call: Call,
  watching: Watching & Required<Pick<Watching, 'onReceived'>>,
): Promise<Blob> {
  return (await accepted(call, watching)).response;
}

/** Asks for a token and tries again where one would help. */
async function accepted(call: Call, watching: Watching): Promise<XMLHttpRequest> {
  for (;;) {
    const token = currentToken();
    const request = await exchange(call, watching);
    const { status, response } = request;
    if (status < 300) return request;
    const problem = problemOf(status, response instanceof Blob ? await response.text() : response);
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
function exchange(call: Call, { signal, onProgress, onReceived }: Watching): Promise<XMLHttpRequest> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const request = new XMLHttpRequest();
    request.open(call.method ?? 'GET', urlOf(call));
    // Versions start anew when a service without a data folder restarts, so a cached answer may be another's.
    request.setRequestHeader('Cache-Control', 'no-cache');
    for (const [name, value] of Object.entries(headersOf(call))) request.setRequestHeader(name, value);
    if (onReceived) {
      request.responseType = 'blob';
      request.onprogress = ({ loaded }) => onReceived(loaded);
    } else if (call.method === undefined) request.timeout = READ_TIMEOUT_MS;
    if (onProgress) request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onloadend = () => {
      if (request.status > 0) resolve(request);
      else reject(new Problem('unreachable', 'The service cannot be reached.'));
    };
    signal?.addEventListener('abort', () => request.abort());
    request.send(call.body);
  });
}
