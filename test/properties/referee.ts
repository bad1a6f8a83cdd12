import type { FastifyInstance, InjectOptions } from 'fastify';
import { expect } from 'vitest';
import { replyOf } from '../../src/verify/reply.ts';
import { type Answer, Model, type Request } from '../model/model.ts';
import { checkApp } from '../support/check-tree.ts';
import type { Referee } from './histories.ts';

/** Holds an app to the answers of a new model. `onAgreed` hears of each. */
export function modelReferee(app: FastifyInstance, onAgreed?: (request: Request, answer: Answer) => void): Referee {
  const model = new Model();
  return {
    ask: (request) => model.answer(request).body,
    async compare(request, isWrite) {
      const expected = model.answer(request);
      const { statusCode, headers, rawPayload } = await app.inject(request as InjectOptions);
      const { status, body } = await replyOf(statusCode, String(headers['content-type']), rawPayload);
      const context = `${request.method} ${request.url} ${request.body ?? ''}\nanswered ${body}\n`;
      expect(status, context).toBe(expected.status);
      if (status >= 400) expect(JSON.parse(body), context).toMatchObject(JSON.parse(expected.body));
      else expect(body.replace(/"memoryBytes":\d+/, '"memoryBytes":0'), context).toBe(expected.body);
      if (expected.etag) expect(headers.etag, context).toBe(expected.etag);
      expect(headers['idempotent-replayed'], context).toBe(expected.isReplayed ? 'true' : undefined);
      if (isWrite) await checkApp(app);
      onAgreed?.(request, expected);
      return expected.body;
    },
  };
}
