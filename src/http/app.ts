import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import Fastify, { type FastifyInstance, type FastifySchemaCompiler } from 'fastify';
import type { TObject } from 'typebox';
import { quote, Refusal } from '../base/errors.ts';
import { kept } from '../base/kept.ts';
import { CLOSING_MS, MAX_HEADER_BYTES } from '../base/limits.ts';
import type { ServiceOptions } from '../service/options.ts';
import { Service } from '../service/service.ts';
import { refuseConnection, sendProblem } from './answer/problem.ts';
import { CACHE_CONTROL } from './answer/send.ts';
import { describeRoutes } from './openapi.ts';
import { AccessControl, type AccessOptions } from './request/access-control.ts';
import { holdContinues } from './request/expect-continue.ts';
import { onRequestFor } from './request/on-request.ts';
import { Parameters } from './request/parameters.ts';
import type { RawQuery } from './request/query-string.ts';
import type { App } from './route.ts';
import { addAggregate } from './routes/aggregate.ts';
import { addAsof } from './routes/asof.ts';
import { addChanges } from './routes/change.ts';
import { addDatasets } from './routes/datasets.ts';
import { addExports } from './routes/export.ts';
import { addGroups } from './routes/groups.ts';
import { addInserts } from './routes/insert.ts';
import { addOperations } from './routes/operations.ts';
import { addOverlaps } from './routes/overlaps.ts';
import { addPages } from './routes/pages.ts';
import { addRanges } from './routes/range.ts';
import { addRank } from './routes/rank.ts';
import { addSearch } from './routes/search.ts';

export type AppOptions = ServiceOptions & AccessOptions;

const MOST_KEPT_QUERIES = 64;
const MOST_KEPT_QUERY_BYTES = 512;

const ROUTES = [
  addDatasets,
  addInserts,
  addChanges,
  addSearch,
  addRanges,
  addAggregate,
  addAsof,
  addOverlaps,
  addGroups,
  addRank,
  addExports,
];

/** A Rankline service with its data recovered, ready for `inject` or `listen`. `close` releases its data folder. */
export async function createApp(options: AppOptions = {}): Promise<FastifyInstance> {
  const app = buildApp(new Service(options), options);
  try {
    await app.rankline.open();
  } catch (error) {
    await app.close();
    throw error;
  }
  await app.ready();
  return app;
}

/** The app around a service that is not yet open, so that it can answer health checks while it recovers. */
export function buildApp(service: Service, options: AppOptions): App {
  const { stallMs, transferMs, keepAliveMs } = service.limits;
  const app = Fastify({
    // Fastify's own logging makes a child logger for each request. The service logs through pino itself.
    logger: false,
    genReqId: requestIds(),
    return503OnClosing: false,
    requestTimeout: transferMs,
    connectionTimeout: transferMs,
    keepAliveTimeout: keepAliveMs,
    http: {
      maxHeaderSize: MAX_HEADER_BYTES,
      headersTimeout: Math.min(stallMs, transferMs),
      requestTimeout: transferMs,
      connectionsCheckingInterval: Math.ceil(stallMs / 4),
    },
    routerOptions: { maxParamLength: MAX_HEADER_BYTES, querystringParser: (raw): { raw: string } => ({ raw }) },
    frameworkErrors: (error, request, reply) => sendProblem(service, error, request, reply),
    clientErrorHandler: refuseConnection,
  }).withTypeProvider<TypeBoxTypeProvider>();

  app.decorate('rankline', service);
  app.setValidatorCompiler(compileQueryReader);
  // Each route reads its own body, as a stream, once it knows what it accepts.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));
  app.setErrorHandler((error, request, reply) => sendProblem(service, error, request, reply));
  hookAllRoutes(app, new AccessControl(options));
  holdContinues(app.server);
  app.addHook('onSend', (_request, reply, payload, done) => {
    if (!reply.hasHeader('cache-control')) reply.header('cache-control', CACHE_CONTROL);
    done(null, payload);
  });
  closeGracefully(app);

  const openapi = describeRoutes(app);
  for (const add of ROUTES) add(app);
  addOperations(app, openapi);
  addPages(app);
  return app;
}

/** Writers repeat a few queries. Equal ones share an object, which nothing changes, so that what it implies can be kept too. */
const compileQueryReader: FastifySchemaCompiler<TObject> = ({ schema, method }) => {
  const reader = new Parameters(schema);
  const known = new Map<string, { readonly value: object }>();
  const isRead = method === 'GET' || method === 'HEAD';
  return ({ raw = '' }: RawQuery) => {
    try {
      if (isRead || raw.length > MOST_KEPT_QUERY_BYTES) return { value: reader.fromQuery(raw) };
      if (known.size > MOST_KEPT_QUERIES) known.clear();
      return kept(known, raw, () => ({ value: reader.fromQuery(raw) }));
    } catch (error) {
      return { error: error as Error };
    }
  };
};

/** The caller's own id if it is fit for a log, so that one request can be followed across services. */
function requestIds(): (request: IncomingMessage) => string {
  const prefix = `${randomBytes(4).toString('hex')}-`;
  let count = 0;
  return ({ headers }) => {
    const given = headers['x-request-id'];
    return typeof given === 'string' && /^[\w.:-]{1,64}$/.test(given) ? given : prefix + ++count;
  };
}

function hookAllRoutes(app: App, control: AccessControl): void {
  app.addHook('onRoute', (route) => {
    const hook = onRequestFor(app.rankline, control, String(route.method), route.url, route.config?.access ?? 'write');
    route.onRequest = [hook, route.onRequest ?? []].flat();
  });
  const unknown = onRequestFor(app.rankline, control, 'any', 'unknown', 'read');
  app.setNotFoundHandler((request, reply) =>
    unknown(request, reply, () => {
      const path = quote(request.url.split('?')[0]);
      throw new Refusal('route_not_found', `There is no route ${request.method} ${path}; /docs lists them all.`);
    }),
  );
}

function closeGracefully(app: App): void {
  const timers: NodeJS.Timeout[] = [];
  app.addHook('preClose', async () => {
    app.rankline.phase = 'closing';
    // A connection that finishes its request during the stop would otherwise stay open until it timed out.
    timers.push(setInterval(() => app.server.closeIdleConnections(), 50).unref());
    timers.push(setTimeout(() => app.server.closeAllConnections(), CLOSING_MS).unref());
  });
  app.addHook('onClose', async () => {
    for (const timer of timers) clearTimeout(timer);
    await app.rankline.close();
  });
}
