import { Type } from 'typebox';
import { Errors } from 'typebox/schema';
import type { ByteWriter } from '../../base/byte-writer.ts';
import { invalidRequest, quote, Refusal } from '../../base/errors.ts';
import { JsonScanner } from '../../base/json-scanner.ts';
import { formatBytes, MAX_DEFINITION_BYTES } from '../../base/limits.ts';
import { Definition, type DefinitionSpec } from '../../dataset/definition.ts';
import { isFull, type Printing } from '../../formats/printing.ts';
import { wholeUtf8 } from '../../formats/text/whole-utf8.ts';
import { describe } from '../answer/print-outcome.ts';
import { send } from '../answer/send.ts';
import { addRead } from '../read-route.ts';
import { MEDIA_TYPES } from '../request/media.ts';
import { Parameters } from '../request/parameters.ts';
import { type App, DATASET_PATH, type RouteDocs } from '../route.ts';
import { component, DEFINITION } from '../schemas/answers.ts';
import { minVersion } from '../schemas/parameters.ts';
import { write } from '../write-route.ts';
import { addRedefine } from './redefine.ts';

const schema = { querystring: Type.Object({}) };
const NO_PARAMETERS = new Parameters(schema.querystring);
const DESCRIPTION = { [MEDIA_TYPES.json]: component('Dataset') };

const LIST: RouteDocs = {
  operationId: 'listDatasets',
  tag: 'Datasets',
  summary: 'List the datasets',
  description: 'All that this process serves, by name.',
  answers: { 200: { description: 'The datasets.', content: { [MEDIA_TYPES.json]: component('DatasetList') } } },
};

const CREATE: RouteDocs = {
  operationId: 'createDataset',
  tag: 'Datasets',
  summary: 'Create a dataset',
  description:
    'Safe to repeat: an equal definition changes nothing, and another is refused with 409. An optional member that is left out is not compared.',
  body: { [MEDIA_TYPES.json]: component('Definition') },
  answers: {
    200: { description: 'It existed with this definition.', content: DESCRIPTION },
    201: { description: 'It was created.', content: DESCRIPTION },
  },
};

const DROP: RouteDocs = {
  operationId: 'dropDataset',
  tag: 'Datasets',
  summary: 'Drop a dataset',
  description: "Removes its rows and definition. The name's version goes on from where it was.",
  answers: { 204: { description: 'It was dropped.' } },
};

export function addDatasets(app: App): void {
  const service = app.rankline;

  function* printList(out: ByteWriter): Printing {
    out.text(`{"datasets":[${service.datasets().map(([name, dataset]) => describe(name, dataset))}]}`);
    if (isFull(out)) yield;
  }

  app.get('/v1/datasets', { schema, config: { access: 'read', docs: LIST } }, (_request, reply) => {
    service.checkReady();
    const answer = { status: 200, headers: ['content-type', MEDIA_TYPES.json], source: null, print: printList };
    return send(reply, answer, service)?.then(() => reply);
  });

  addRead(app, {
    path: '',
    parameters: Type.Object({ minVersion }),
    formats: ['json'],
    isGetOnly: true,
    docs: {
      operationId: 'describeDataset',
      tag: 'Datasets',
      summary: 'Describe a dataset',
      description: 'Its definition, size and version.',
      answer: 'Dataset',
    },
    // biome-ignore lint/correctness/useYield: a description is printed at once
    *print({ name, dataset }, out): Printing {
      out.text(describe(name, dataset));
    },
  });

  app.put(DATASET_PATH, { schema, config: { access: 'write', docs: CREATE } }, (request, reply) =>
    write(request, reply, 'pass', async (exchange) => {
      const { upload } = await exchange.body(['json']);
      const definition = new Definition(readSpec(await wholeUtf8(upload, exchange.reservation)));
      return {
        change: () => ({ kind: 'create', definition }),
      };
    }),
  );

  addRedefine(app);

  app.delete(DATASET_PATH, { schema, config: { access: 'write', docs: DROP } }, (request, reply) =>
    write(request, reply, 'pass', async (exchange) => {
      // Someone who sends a selection here meant DELETE /rows, and must not lose the whole dataset.
      await exchange.parameters(NO_PARAMETERS);
      return { change: () => ({ kind: 'drop' }) };
    }),
  );
}

function readSpec(bytes: Buffer): DefinitionSpec {
  const scanner = new JsonScanner(bytes);
  scanner.json(MAX_DEFINITION_BYTES);
  if (scanner.textEnd > MAX_DEFINITION_BYTES) {
    throw new Refusal('too_large', `The definition is over the limit of ${formatBytes(MAX_DEFINITION_BYTES)}.`);
  }
  scanner.expectEnd();
  const spec: unknown = JSON.parse(scanner.decodeText(), (name, value: unknown) =>
    (name === 'sortBy' || name === 'uniqueBy') && typeof value === 'string' ? [value] : value,
  );
  const [isValid, errors] = Errors(DEFINITION, spec);
  if (isValid) return spec as DefinitionSpec;
  const error = errors.find(({ keyword }) => keyword === 'additionalProperties') ?? errors[0];
  const fault =
    error.keyword === 'additionalProperties'
      ? `has the unknown member ${quote(error.params.additionalProperties[0])}`
      : error.message;
  throw invalidRequest(
    `The definition${error.instancePath && `'s ${quote(error.instancePath)}`} ${fault}. ` +
      'Send {"columns":[{"name":...,"type":...,"nullable":...}],"sortBy":[...],"uniqueBy":[...]}.',
  );
}
