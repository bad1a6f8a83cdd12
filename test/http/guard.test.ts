import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { buildApp } from '../../src/http/app.ts';
import { Service } from '../../src/service/service.ts';
import { definitionOf, openDataset } from '../support/app.ts';

const TOKENS = { readTokens: ['r1', 'r2'], writeTokens: ['w1'] };
const bearer = (token) => ({ authorization: `Bearer ${token}` });
const isPublic = (url) => ['/healthz', '/readyz', '/openapi.yaml', '/'].includes(url) || /^\/(docs|assets)\b/.test(url);

/** Every route that the router knows, documented or not. */
function routesOf(app) {
  const paths = [];
  return app
    .printRoutes({ commonPrefix: false })
    .split('\n')
    .flatMap((line) => {
      const [, indent, part, methods] = /^([│├└─ ]+)(\S+)(?: \(([^)]*)\))?/.exec(line) ?? [];
      if (part === undefined) return [];
      paths.splice(indent.length / 4 - 1, Infinity, part);
      return (methods?.split(', ') ?? []).map((method) => ({ method, url: paths.join('').replace(':name', 'd') }));
    });
}

describe('with tokens', () => {
  test('every route but the health checks and static pages needs one', async () => {
    const { app } = await openDataset(TOKENS);
    const routes = routesOf(app);
    const documented = Object.values(parse((await app.inject('/openapi.yaml')).body).paths).flatMap(Object.keys);
    expect(routes.filter(({ method }) => method !== 'HEAD').length).toBeGreaterThanOrEqual(documented.length);
    for (const route of routes) {
      for (const headers of [{}, bearer('w'), bearer('w11'), { authorization: 'Basic w1' }]) {
        const { statusCode } = await app.inject({ ...route, headers });
        expect([route, statusCode === 401]).toEqual([route, !isPublic(route.url)]);
      }
    }
  });

  test('a read token may use every read, by POST too, and no write', async () => {
    const { app } = await openDataset(TOKENS);
    for (const route of routesOf(app)) {
      const isWrite = route.url.endsWith('/rows') || ['PUT', 'PATCH', 'DELETE'].includes(route.method);
      const asReader = await app.inject({ ...route, headers: bearer('r2') });
      const asWriter = await app.inject({ ...route, headers: bearer('w1') });
      expect([route, [401, 403].includes(asReader.statusCode)]).toEqual([route, isWrite]);
      expect([401, 403]).not.toContain(asWriter.statusCode);
    }
  });

  test('a route that says nothing about access needs a write token', async () => {
    const app = buildApp(new Service(TOKENS), TOKENS);
    onTestFinished(() => app.close());
    app.get('/forgotten', () => 'data');
    expect((await app.inject({ url: '/forgotten', headers: bearer('r1') })).statusCode).toBe(403);
    expect((await app.inject({ url: '/forgotten', headers: bearer('w1') })).body).toBe('data');
  });

  test('any host is served, and a refusal says how to authenticate', async () => {
    const { call } = await openDataset(TOKENS);
    expect((await call('GET', '/v1/datasets', undefined, { host: 'rankline.example', ...bearer('r1') })).status).toBe(
      200,
    );
    expect(await call('GET', '/v1/datasets')).toMatchObject({
      headers: { 'www-authenticate': 'Bearer' },
      body: { code: 'unauthorized' },
    });
  });
});

describe('with no token', () => {
  test.each([
    [{ host: 'localhost:8080' }, 201],
    [{ host: '[::1]:8080', origin: 'http://[::1]:8080', 'sec-fetch-site': 'same-origin' }, 201],
    [{ host: 'rebound.example:8080' }, 403],
    [{ host: '127.0.0.1.rebound.example' }, 403],
    [{ host: 'localhost:8080', origin: 'https://page.example' }, 403],
    [{ host: 'localhost:8080', origin: 'http://localhost:3000' }, 403],
    [{ host: 'localhost:8080', origin: 'null' }, 403],
    [{ host: 'localhost:8080', 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script' }, 403],
  ])('%j is answered %i', async (headers, status) => {
    const { call } = await openDataset();
    expect((await call('PUT', '', definitionOf('k:int32', 'k'), headers)).status).toBe(status);
  });

  test('auth off serves any host, but still no foreign page', async () => {
    const { call } = await openDataset({ auth: 'off' });
    expect((await call('GET', '/v1/datasets', undefined, { host: 'rankline' })).status).toBe(200);
    expect(
      (await call('GET', '/v1/datasets', undefined, { host: 'rankline', origin: 'http://page.example' })).status,
    ).toBe(403);
  });
});
