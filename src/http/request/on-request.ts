import type { FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify';
import type { Service } from '../../service/service.ts';
import type { Access, AccessControl } from './access-control.ts';

export type OnRequest = (request: FastifyRequest, reply: FastifyReply, done: HookHandlerDoneFunction) => void;

/** What each request to a route passes first: it is guarded, and will be counted and logged when it is answered. */
export function onRequestFor(
  service: Service,
  control: AccessControl,
  method: string,
  route: string,
  access: Access,
): OnRequest {
  const { logger } = service;
  const tally = service.metrics.tally(method, route);
  const logsAll = logger.isLevelEnabled('debug');
  return (request, { raw: response }, done) => {
    const start = performance.now();
    response.once('finish', () => {
      const ms = performance.now() - start;
      const status = response.statusCode;
      tally.add(status, ms / 1000);
      const isTrouble = status >= 500 && status !== 503;
      if (!isTrouble && !logsAll) return;
      // Never the query, the body or an error's detail: they hold row data.
      const dataset = (request.params as { name?: string }).name?.slice(0, 64);
      logger[isTrouble ? 'warn' : 'debug']({ reqId: request.id, method, route, dataset, status, ms }, 'request');
    });
    // A caller that keeps its connection would never move to another node.
    if (service.isDraining) response.setHeader('connection', 'close');
    control.check(access, request.raw.headers);
    done();
  };
}
