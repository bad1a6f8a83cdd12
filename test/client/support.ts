import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { Client } from '../../src/client/index.ts';
import { createApp } from '../../src/index.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A real service on loopback for all the tests of a file. Its `url` is set before they run. */
export function serviceForFile(options = {}) {
  const service = { url: '', app: null };
  beforeAll(async () => {
    service.app = await createApp(options);
    service.url = await service.app.listen({ host: '127.0.0.1', port: 0 });
  });
  afterAll(() => service.app.close());
  return service;
}

/** Makes datasets that hold `rows`, each with a client of its own. A type that ends in `?` is nullable. */
export function datasetMaker(service) {
  let made = 0;
  return async (types, order, rows) => {
    const columns = Object.entries(types).map(([name, type]) => ({
      name,
      type: type.replace('?', ''),
      nullable: type.endsWith('?'),
    }));
    const dataset = new Client({ url: service.url }).dataset(`made${++made}`, { columns, ...order });
    await dataset.create();
    await dataset.insert(rows);
    return dataset;
  };
}

/** The address of a loopback server that answers as `handler` says, and closes with the test. */
export async function stubServer(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

/**
 * A proxy in front of `url` that loses the answers of the first `count` writes, after the server has applied them.
 * `keys` gathers the Idempotency-Key of each write.
 */
export async function losingProxy(url, count) {
  const keys = [];
  const proxyUrl = await stubServer(async (request, response) => {
    const { method, headers } = request;
    const passed = Object.entries(headers).filter(([name]) =>
      /^(authorization|content-type|idempotency-key)$/.test(name),
    );
    const body = Buffer.concat(await request.toArray());
    const answer = await fetch(url + request.url, { method, headers: passed, body: body.length ? body : undefined });
    const text = await answer.text();
    if (headers['idempotency-key'] && keys.push(headers['idempotency-key']) <= count) response.destroy();
    else response.writeHead(answer.status).end(text);
  });
  return { url: proxyUrl, keys };
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** Runs a script with this Node. Resolves to its exit code and all it printed. */
export function runNode(args, options = {}) {
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd: ROOT, ...options }, (error, stdout, stderr) =>
      resolve({ code: error === null ? 0 : (error.code ?? error.signal), output: stdout + stderr }),
    );
  });
}

export function runTsc(args, options = {}) {
  return runNode([`${ROOT}node_modules/typescript/bin/tsc`, ...args], options);
}
