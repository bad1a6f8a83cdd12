import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import type { Call, Reply, Send } from '../../src/verify/exchange.ts';
import { loadScenarios, type Scenario } from '../../src/verify/scenario.ts';
import { rowsIn } from '../model/bodies.ts';
import { array, printJson } from '../model/json.ts';
import { differencesIn, isGenerated, isLarge, sendTo } from './harness.ts';

const ROWS_SENT_SINGLY = 300;
const SPLIT = 'x-one-by-one';

/** One row a request. A generated load would take too long that way, so it goes on in batches of growing size. */
function piecesOf(call: Call): Call[] {
  const rows = rowsIn(String(call.body), call.headers['content-type'] === 'application/x-ndjson').map(printJson);
  const pieces: Call[] = [];
  do {
    const size = 1 + Math.max(0, pieces.length - ROWS_SENT_SINGLY) ** 2;
    pieces.push({
      method: pieces.length === 0 ? call.method : 'POST',
      url: call.url,
      headers: { 'content-type': 'application/json' },
      body: array(rows.splice(0, size)),
    });
  } while (rows.length > 0);
  return pieces;
}

/** Marks the accepted inserts for splitting. Their positions go: no single piece knows where its row ends up. */
function marked(scenario: Scenario): Scenario {
  const steps = scenario.steps.map((step) =>
    /^(POST|PUT) \/rows(?!.*returning)/.test(step.request) && step.status === 200
      ? { ...step, headers: { ...step.headers, [SPLIT]: 'yes' }, answer: step.answer?.replace(/,"positions":.*\]/, '') }
      : step,
  );
  return { ...scenario, steps };
}

/** Splits marked inserts, adds up their answers, and takes the extra writes back out of every version. */
function splitting(send: Send): Send {
  let extraWrites = 0;
  async function sendPieces(call: Call): Promise<Reply> {
    const pieces = piecesOf(call);
    const total = { version: 0, inserted: 0, replaced: 0, ignored: 0 };
    for (const piece of pieces) {
      const reply = await send(piece);
      if (reply.status !== 200) return reply;
      const answer = JSON.parse(reply.body);
      total.version = answer.version;
      for (const count of ['inserted', 'replaced', 'ignored']) total[count] += answer[count];
    }
    extraWrites += pieces.length - 1;
    return { status: 200, body: JSON.stringify(total) };
  }
  return async (call) => {
    const { status, body } = await (SPLIT in call.headers ? sendPieces(call) : send(call));
    return { status, body: body.replace(/(?<="version":)\d+/, (version) => String(Number(version) - extraWrites)) };
  };
}

const isConditional = (scenario: Scenario): boolean =>
  scenario.steps.some((step) => Object.keys(step.headers ?? {}).some((name) => name !== 'content-type'));

/** How a file is read is settled from all of it, so it cannot be sent in parts. */
const hasFile = (scenario: Scenario): boolean =>
  scenario.steps.some(
    ({ request, headers }) =>
      /[?&](sortBy|path|lenient)=/.test(request) || !(headers?.['content-type'] ?? 'json').endsWith('json'),
  );

/** After a change of order a cursor holds a version, which the extra writes would move. */
const pagesAfterChange = ({ steps }: Scenario): boolean =>
  steps.some(({ request }) => request === 'PATCH') && steps.some(({ request }) => request.includes('cursor='));

const scenarios = loadScenarios().filter(
  (scenario) => ![isLarge, isConditional, hasFile, pagesAfterChange].some((is) => is(scenario)),
);

// Each group runs at a capacity at which its rows split leaves.
describe.for([
  { leafCapacity: 3, group: scenarios.filter((scenario) => !isGenerated(scenario)) },
  { leafCapacity: undefined, group: scenarios.filter(isGenerated) },
])('rows sent one by one give the same answers at leaf capacity $leafCapacity', ({ leafCapacity, group }) => {
  let app: Awaited<ReturnType<typeof createApp>>;
  beforeAll(async () => {
    app = await createApp({ leafCapacity });
  });
  afterAll(() => app.close());

  test.for(group)('$title', async (scenario) => {
    expect(await differencesIn(marked(scenario), splitting(sendTo(app)))).toBe('');
  });
});
