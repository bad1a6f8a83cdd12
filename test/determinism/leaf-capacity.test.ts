import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { loadScenarios } from '../../src/verify/scenario.ts';
import { differencesIn, sendTo } from './harness.ts';

describe.for([2, 3, 4, undefined])('the answers are the frozen ones at leaf capacity %s', (leafCapacity) => {
  let app: Awaited<ReturnType<typeof createApp>>;
  beforeAll(async () => {
    app = await createApp({ leafCapacity });
  });
  afterAll(() => app.close());

  test.for(loadScenarios())('$title', async (scenario) => {
    expect(await differencesIn(scenario, sendTo(app))).toBe('');
  });
});
