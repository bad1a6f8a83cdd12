import type { FastifyReply, FastifyRequest } from 'fastify';
import { invalidRequest, Refusal } from '../base/errors.ts';
import { pace } from '../base/pace.ts';
import { Turns } from '../base/turns.ts';
import { withChangeAdvice } from '../dataset/change-advice.ts';
import { type Dataset, datasetNotFound } from '../dataset/dataset.ts';
import type { JsonOptions } from '../formats/json/print-table.ts';
import type { Purpose } from '../service/memory-budget.ts';
import { FEWER_ROWS } from '../service/request-reservation.ts';
import type { Service } from '../service/service.ts';
import { StaleDefinition } from '../writes/apply.ts';
import type { Change, Conditions, Outcome } from '../writes/command.ts';
import { bytesHeldBy, printOutcome } from './answer/print-outcome.ts';
import { send, setHead } from './answer/send.ts';
import { etagOf, idempotencyKeyOf, ifMatchOf } from './request/conditions.ts';
import { Exchange } from './request/exchange.ts';
import { Fingerprint } from './request/fingerprint.ts';
import { MEDIA_TYPES } from './request/media.ts';
import { datasetNameOf } from './route.ts';

/** A write whose request has arrived whole. */
export interface Write {
  /** For the rows in its answer. */
  readonly printing?: JsonOptions;
  /** For its answer, beside any that the outcome has. */
  warnings?(dataset: Dataset): readonly string[];
  /** Types the request for the dataset as it is now. Called again if another write defines it anew meanwhile. */
  change(dataset: Dataset | null): Change | Promise<Change>;
}

export const REPLACING_ADVICE = 'The old rows stay until it ends: delete them first, and POST the new ones in parts.';

/** Each but the first follows a change of definition by another write. */
const ATTEMPTS = 16;

/** A remembered answer is counted only once it has been read back, so they are read one at a time. */
const recalls = new Turns();

export function existing({ request }: Exchange, dataset: Dataset | null): Dataset {
  if (dataset === null) throw datasetNotFound(datasetNameOf(request));
  return dataset;
}

/** Takes a write from its request through the log to its answer. */
export async function write(
  request: FastifyRequest,
  reply: FastifyReply,
  purpose: Purpose,
  accept: (exchange: Exchange) => Promise<Write>,
): Promise<FastifyReply> {
  const service = request.server.rankline;
  const name = datasetNameOf(request);
  service.checkServes(name);
  const { headers } = request.raw;
  if (headers['if-none-match'] !== undefined)
    throw invalidRequest('If-None-Match is for reads; a write takes If-Match.');
  const ifMatch = ifMatchOf(headers['if-match']);
  const key = idempotencyKeyOf(headers['idempotency-key']);
  if (service.queuedWrites >= service.limits.queuedWrites) {
    const limit = service.limits.queuedWrites;
    throw new Refusal(
      'unavailable',
      `The limit of ${limit} writes under way is reached (--max-queued-writes); try again.`,
    );
  }

  const exchange = new Exchange(service, request, reply, purpose);
  if (key !== null) exchange.fingerprint = new Fingerprint(request);
  let accepted: Write;
  let outcome: Outcome;
  service.queuedWrites++;
  try {
    accepted = await accept(exchange);
    const idempotency = exchange.fingerprint && { key: key as string, fingerprint: exchange.fingerprint.digest() };
    outcome = await commit(exchange, { dataset: name, ifMatch, idempotency }, accepted);
  } finally {
    service.queuedWrites--;
    exchange.end();
  }
  // Not awaited, so that the request's body and rows are let go while the answer is read.
  return answer(service, reply, name, outcome, accepted)?.then(() => reply) ?? reply;
}

async function commit(
  { service, reservation, growth }: Exchange,
  conditions: Conditions,
  accepted: Write,
): Promise<Outcome> {
  const { catalog, log, admission } = service;
  const name = conditions.dataset;
  for (let attempt = 1; ; attempt++) {
    const remembered = catalog.remembered(conditions);
    if (remembered !== null) return recalls.take(() => pace(remembered));
    const dataset = catalog.dataset(name);
    let change: Change;
    try {
      change = await accepted.change(dataset);
    } catch (error) {
      // A replica may have refused only because it had not yet seen the dataset as it is now.
      await log.catchUp(name);
      const isNews = catalog.dataset(name)?.definedAt !== dataset?.definedAt || catalog.remembered(conditions) !== null;
      if (isNews && attempt < ATTEMPTS) continue;
      throw withChangeAdvice(error, name, dataset);
    }
    reservation.checkWanted();
    growth.advice = adviceFor(change);
    try {
      return await admission.append(Object.assign(change, conditions), growth);
    } catch (error) {
      if (!(error instanceof StaleDefinition) || attempt === ATTEMPTS) throw error;
    }
  }
}

/** What would let this very write through when memory is short. */
function adviceFor(change: Change): string {
  if (change.kind === 'insert' && change.replaceAll) return REPLACING_ADVICE;
  const isDivisible =
    change.kind === 'insert' ? change.rows.count > 1 : change.kind === 'patchSelection' && change.paging.limit > 1;
  return isDivisible ? FEWER_ROWS : '';
}

function answer(
  service: Service,
  reply: FastifyReply,
  name: string,
  outcome: Outcome,
  accepted: Write,
): Promise<void> | undefined {
  const head = ['etag', etagOf(outcome.version)];
  if (outcome.isReplayed) head.push('idempotent-replayed', 'true');
  if (outcome.kind === 'dropped') return void setHead(reply, 204, head).send();
  const { printing = { quotesInt64: false } } = accepted;
  const dataset = service.catalog.dataset(name);
  const memoryBytes = outcome.kind === 'defined' ? (dataset?.memoryBytes ?? 0) : 0;
  const warnings = (dataset && accepted.warnings?.(dataset)) ?? [];
  const leaves = 'rows' in outcome ? outcome.rows?.leaves : null;
  return send(
    reply,
    {
      status: outcome.kind === 'defined' && outcome.created ? 201 : 200,
      headers: [...head, 'content-type', MEDIA_TYPES.json],
      source: leaves ? { pin: () => service.catalog.leaves.holdLoose(leaves) } : null,
      outcomeBytes: bytesHeldBy(outcome),
      print: (out) => printOutcome(outcome, { name, memoryBytes, warnings, ...printing }, out),
    },
    service,
  );
}
