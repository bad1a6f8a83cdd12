import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { loadScenarios } from '../../src/verify/scenario.ts';
import { differencesIn, isLarge, sendTo } from './harness.ts';

const all = loadScenarios();
const small = all.filter((scenario) => !isLarge(scenario));

describe.for([
  [{ leafCapacity: 2 }, small],
  [{ leafCapacity: 3 }, small],
  [{ leafCapacity: 4 }, all],
  [{}, small],
  [{ leafCapacity: 3, keepsLeavesOpen: false }, small],
  [{ keepsLeavesOpen: false }, all],
])('the answers are the frozen ones with %j', ([options, scenarios]) => {
  let app: Awaited<ReturnType<typeof createApp>>;
  beforeAll(async () => {
    app = await createApp(options);
  });
  afterAll(() => app.close());

  test.for(scenarios)('$title', async (scenario) => {
    expect(await differencesIn(scenario, sendTo(app))).toBe('');
  });
});
