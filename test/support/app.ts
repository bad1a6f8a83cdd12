import { expect, onTestFinished } from 'vitest';
import { createApp } from '../../src/http/app.ts';

/** Columns as `name:type`, with `?` after a nullable one; lists are separated by spaces. */
export function definitionOf(columns, sortBy, uniqueBy) {
  return {
    columns: columns.split(' ').map((column) => {
      const [name, type] = column.split(':');
      return { name, type: type.replace('?', ''), nullable: type.endsWith('?') };
    }),
    sortBy: sortBy.split(' '),
    uniqueBy: uniqueBy?.split(' '),
  };
}

/** An app that closes with the test, and short ways to call one dataset of it. */
export async function openDataset(options = {}, name = 'd') {
  const app = await createApp(options);
  onTestFinished(() => app.close());
  const call = async (method, path, body, headers = {}) => {
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const response = await app.inject({
      method,
      url: path.startsWith('/v1') ? path : `/v1/datasets/${name}${path}`,
      payload: isRaw ? body : JSON.stringify(body),
      headers: { ...(body !== undefined && { 'content-type': 'application/json' }), ...headers },
    });
    const isJson = /^application\/(problem\+)?json/.test(response.headers['content-type'] ?? '');
    return {
      status: response.statusCode,
      headers: response.headers,
      text: response.body,
      bytes: response.rawPayload,
      body: isJson ? response.json() : null,
    };
  };
  /** The body of an answer that must be a success. */
  const ok = async (...request) => {
    const { status, text, body } = await call(...request);
    expect(status, text).toBeLessThan(300);
    return body;
  };
  return {
    app,
    call,
    ok,
    define: (...definition) => ok('PUT', '', definitionOf(...definition)),
    get: (path) => ok('GET', path),
    insert: (body, query = '') => ok('POST', `/rows${query}`, body),
    /** One column of the rows that a read answers. */
    column: async (path, column) => (await ok('GET', path)).rows.map((row) => row[column]),
  };
}
