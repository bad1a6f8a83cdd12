import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { loadScenarios } from '../../src/verify/scenario.ts';
import { Model } from '../model/model.ts';
import { fillAnswers } from './fill-answers.ts';
import { differencesIn } from './harness.ts';
import { brokenLines, LEDGER, missingLines } from './ledger.ts';

const scenarios = loadScenarios();

test('no frozen step has been edited or removed', () => {
  expect(brokenLines(readFileSync(LEDGER, 'utf8'), scenarios)).toEqual([]);
});

test('every step is frozen', () => {
  expect(missingLines(readFileSync(LEDGER, 'utf8'), scenarios)).toEqual([]);
});

describe('the plain model gives the frozen answers', () => {
  test.for(scenarios)('$title', async (scenario) => {
    const model = new Model();
    expect(await differencesIn(scenario, async (call) => model.answer(call))).toBe('');
  });
});

describe('filling in answers', () => {
  const draft = [
    { request: 'PUT', body: '{"columns":[{"name":"k","type":"int8"}],"sortBy":["k"]}' },
    { request: 'POST /rows', body: '[{"k":2},{"k":1}]' },
    { request: 'GET /range?limit=1' },
  ];
  let folder: string;
  let ledger: string;
  const save = (steps) => writeFileSync(join(folder, 'a.json'), JSON.stringify([{ title: 'pages', steps }]));
  const saved = () => loadScenarios(folder)[0].steps;

  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'rankline-freeze-'));
    ledger = join(folder, 'frozen.txt');
    writeFileSync(ledger, '');
    save(draft);
    fillAnswers(folder, ledger);
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  test('a step added to a frozen scenario gets its cursor, its answer and a ledger line', () => {
    save([...saved(), { request: 'GET /range?cursor=$next' }]);
    fillAnswers(folder, ledger);
    expect(saved()[3]).toEqual({
      request: `GET /range?cursor=${Buffer.from('[2,1]').toString('base64url')}`,
      status: 200,
      answer: '{"version":2,"count":2,"start":0,"end":2,"position":1,"rows":[{"k":2}],"next":null}',
    });
    expect(readFileSync(ledger, 'utf8')).toMatch(/^\w{64} 3 a.json: pages\n\w{64} 4 a.json: pages\n$/);
  });

  test.for([
    ['edited', (steps) => steps.with(2, { ...steps[2], answer: '{}' })],
    ['erased', (steps) => steps.with(2, draft[2])],
    ['removed with its step', (steps) => steps.slice(0, 2)],
  ])('a frozen answer that was %s stops the tool', ([, change]) => {
    save(change(saved()));
    expect(() => fillAnswers(folder, ledger)).toThrow('Frozen steps were changed');
  });

  test('an answer written into a new step is never overwritten', () => {
    save([...saved(), { request: 'GET /search?key=1', status: 200, answer: '{}' }]);
    expect(() => fillAnswers(folder, ledger)).toThrow('Step 4 of "pages" has an answer that the model does not give');
    expect(saved()[3].answer).toBe('{}');
  });
});
