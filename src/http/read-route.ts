import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static, TObject } from 'typebox';
import type { ByteWriter } from '../base/byte-writer.ts';
import { quote, Refusal } from '../base/errors.ts';
import { BULK, type Memory } from '../base/memory.ts';
import { Scratchpad } from '../base/scratchpad.ts';
import type { Dataset } from '../dataset/dataset.ts';
import { datasetNotFound } from '../dataset/dataset.ts';
import { filterOf } from '../dataset/filter.ts';
import { Order } from '../dataset/order.ts';
import type { Probes } from '../dataset/probes.ts';
import { readArrowKeys } from '../formats/arrow/read-keys.ts';
import type { Printing } from '../formats/printing.ts';
import { RequestReservation } from '../service/request-reservation.ts';
import type { Service } from '../service/service.ts';
import type { TimeUnit } from '../types/timestamp-type.ts';
import { send, setHead } from './answer/send.ts';
import { etagOf, isNotModified } from './request/conditions.ts';
import { Exchange } from './request/exchange.ts';
import { acceptsGzip, type Format, MEDIA_TYPES, preferredFormat } from './request/media.ts';
import { Parameters } from './request/parameters.ts';
import { hasBody } from './request/read-body.ts';
import type { TestList } from './request/test-list.ts';
import { type App, DATASET_PATH, datasetNameOf } from './route.ts';
import { type ReadDocs, readDocs } from './schemas/read-docs.ts';

/** One read of one version. */
export interface Read<Given> {
  readonly service: Service;
  readonly version: number;
  readonly name: string;
  /** Rows and columns come from `order`. */
  readonly dataset: Pick<Dataset, 'definition' | 'count' | 'version' | 'memoryBytes'>;
  readonly order: Order;
  readonly parameters: Given;
  readonly format: Format;
  /** The keys of an Arrow body. */
  readonly arrowKeys: Probes | null;
  readonly reservation: RequestReservation;
  /** For arrays that end with the answer. */
  readonly memory: Memory;
}

export interface ReadRoute<Schema extends TObject> {
  readonly path: string;
  readonly parameters: Schema;
  /** What it can answer in, the default first. */
  readonly formats: readonly Format[];
  /** Narrows `formats` for some requests. */
  formatsFor?(parameters: Static<Schema>): readonly Format[];
  readonly docs: ReadDocs;
  readonly isGetOnly?: boolean;
  readonly takesArrowKeys?: boolean;
  /** An answer of any size, which may be compressed. */
  readonly isDownload?: boolean;
  print(read: Read<Static<Schema>>, out: ByteWriter): Printing;
}

/** The parameters that are handled here rather than by the route. */
interface Common {
  readonly minVersion?: number;
  readonly format?: Format;
  readonly epoch?: TimeUnit;
  readonly where?: TestList;
  readonly order?: string;
}

/** Only a leaf with a very long row is heavier. */
const HEAVY_LEAF_BYTES = 256 * 1024;

const CONTENT_TYPES: Record<Format, string> = { ...MEDIA_TYPES, csv: `${MEDIA_TYPES.csv}; charset=utf-8` };

/** Adds a read as GET with a query string and as POST with a JSON body. */
export function addRead<Schema extends TObject>(app: App, route: ReadRoute<Schema>): void {
  const service = app.rankline;
  const reader = new Parameters(route.parameters);
  const url = DATASET_PATH + route.path;
  const schema = { querystring: route.parameters as TObject };
  const showsRows = 'select' in route.parameters.properties;

  const answer = (
    request: FastifyRequest,
    reply: FastifyReply,
    dataset: Dataset,
    given: Pick<Read<Static<Schema>>, 'order' | 'parameters' | 'arrowKeys' | 'reservation' | 'memory'>,
  ): Promise<void> | undefined => {
    const { order, parameters, arrowKeys, reservation, memory } = given;
    const { version } = dataset;
    const name = datasetNameOf(request);
    const { headers } = request.raw;
    const head = ['etag', etagOf(version)];
    if (route.isDownload) head.push('vary', 'accept, accept-encoding', 'x-content-type-options', 'nosniff');
    else if (route.formats.length > 1) head.push('vary', 'accept');
    if (isNotModified(headers, version)) return void setHead(reply, 304, head).send();
    const format =
      (parameters as Common).format ?? preferredFormat(headers.accept, route.formatsFor?.(parameters) ?? route.formats);
    const read = { service, name, version, dataset, order, parameters, format, arrowKeys, reservation, memory };
    const gzip = route.isDownload === true && acceptsGzip(headers['accept-encoding']);
    const print = (out: ByteWriter): Printing =>
      (parameters as Common).where === undefined ? route.print(read, out) : printPassing(route, read, out);
    head.push('content-type', CONTENT_TYPES[format]);
    const { summaries } = order.tree.shape;
    const kinds = summaries.size;
    // The summaries that a read leaves behind are counted with the data from then on.
    const recount = (): void => {
      if (summaries.size === kinds) return;
      service.catalog.repack(name, (latest) => latest);
      service.budget.limitSummaries();
    };
    const isHeavy = format === 'arrow' || (showsRows && order.tree.root.heaviestLeafBytes > HEAVY_LEAF_BYTES);
    const printed = { status: 200, headers: head, source: dataset, reservation, isHeavy, gzip, print };
    try {
      return send(reply, printed, service)?.finally(recount);
    } finally {
      recount();
    }
  };

  const answerLater = async (request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
    const name = datasetNameOf(request);
    const exchange = new Exchange(service, request, reply, 'pass');
    const memory = new Scratchpad();
    let unpin: (() => void) | undefined;
    try {
      const takesBody = request.method === 'POST' && hasBody(request.raw);
      const body = takesBody ? await exchange.body(route.takesArrowKeys ? ['json', 'arrow'] : ['json'], memory) : null;
      const fromQuery = request.query as Partial<Static<Schema>>;
      const parameters = body?.format === 'json' ? await exchange.parameters(reader, body) : reader.complete(fromQuery);
      await reachVersion(service, name, (parameters as Common).minVersion ?? 0);
      const dataset = currentDataset(service, name);
      const order = new Order(dataset, (parameters as Common).order);
      let arrowKeys: Probes | null = null;
      if (body?.format === 'arrow') {
        const context = exchange.readContext({ epoch: (parameters as Common).epoch });
        unpin = dataset.pin();
        arrowKeys = await readArrowKeys(body.upload, order, { ...context, memory });
      }
      const sending = answer(request, reply, dataset, {
        order,
        parameters,
        arrowKeys,
        reservation: exchange.reservation,
        memory,
      });
      // The answer has pinned it anew, in a way that can be cut.
      unpin?.();
      await sending;
      return reply;
    } finally {
      unpin?.();
      exchange.end();
      memory.handBack();
    }
  };

  const config = { access: 'read', docs: readDocs(route, 'GET') } as const;
  app.get(url, { schema, config }, (request, reply) => {
    const name = datasetNameOf(request);
    service.checkServes(name);
    const parameters = reader.complete(request.query as Partial<Static<Schema>>);
    const { minVersion } = parameters as Common;
    if (minVersion !== undefined && service.catalog.version(name) < minVersion) return answerLater(request, reply);
    const dataset = currentDataset(service, name);
    const order = new Order(dataset, (parameters as Common).order);
    const reservation = new RequestReservation(service.budget, 'pass', reply.raw);
    let sending: Promise<void> | undefined;
    try {
      sending = answer(request, reply, dataset, { order, parameters, arrowKeys: null, reservation, memory: BULK });
    } finally {
      if (sending === undefined) reservation.release();
    }
    return sending?.finally(() => reservation.release()).then(() => reply);
  });
  if (route.isGetOnly) return;
  app.post(url, { schema, config: { access: 'read', docs: readDocs(route, 'POST') } }, (request, reply) => {
    service.checkServes(datasetNameOf(request));
    return answerLater(request, reply);
  });
}

function* printPassing<Schema extends TObject>(
  route: ReadRoute<Schema>,
  read: Read<Static<Schema>>,
  out: ByteWriter,
): Printing {
  const { order, reservation } = read;
  const { where, epoch } = read.parameters as Common;
  const filter = yield* filterOf(order, 'where', (where as TestList).tests, epoch, reservation);
  yield* route.print({ ...read, order: yield* order.where(filter, reservation) }, out);
}

function currentDataset(service: Service, name: string): Dataset {
  const dataset = service.catalog.dataset(name);
  if (dataset === null) throw datasetNotFound(name);
  return dataset;
}

async function reachVersion({ applier, catalog, limits }: Service, name: string, version: number): Promise<void> {
  if (await applier.reaches(name, version, limits.minVersionWaitMs)) return;
  const detail = `minVersion is ${version}, but dataset ${quote(name)} is still at version ${catalog.version(name)}.`;
  throw new Refusal('unavailable', detail);
}
