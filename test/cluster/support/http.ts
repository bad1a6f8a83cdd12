/** Short ways to call the datasets of the server at this URL. */
export function callerOf(url) {
  const call = async (method, path, body, headers = {}) => {
    const response = await fetch(`${url}${path.startsWith('/') ? '' : '/v1/datasets/'}${path}`, {
      method,
      body: typeof body === 'object' ? JSON.stringify(body) : body,
      headers: { ...(body !== undefined && { 'content-type': 'application/json' }), ...headers },
      signal: AbortSignal.timeout(60_000),
    });
    const text = await response.text();
    const isJson = /^application\/(problem\+)?json/.test(response.headers.get('content-type') ?? '');
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : null };
  };
  /** The body of an answer that must be a success. */
  const ok = async (...request) => {
    const { status, text, body } = await call(...request);
    if (status >= 300) throw new Error(`${request[0]} ${request[1]} answered ${status}: ${text}`);
    return body;
  };
  return {
    call,
    ok,
    define: (name) => ok('PUT', name, NUMBERS),
    add: (name, n, headers) => ok('POST', `${name}/rows`, [{ n }], headers),
    numbers: async (name, minVersion = 0) =>
      (await ok('GET', `${name}/range?layout=columns&select=n&limit=100000&minVersion=${minVersion}`)).columns.n,
  };
}

/** It has no id, so that a write applied twice would show. */
export const NUMBERS = {
  columns: [
    { name: 'n', type: 'int32' },
    { name: 'padding', type: 'string', nullable: true },
  ],
  sortBy: ['n'],
};

export const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

/** About a kilobyte each. */
export const paddedRows = (from, to) => range(from, to).map((n) => ({ n, padding: String(n).padEnd(1000, '.') }));
