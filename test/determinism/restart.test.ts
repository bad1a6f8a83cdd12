import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { isWrite, type Send } from '../../src/verify/exchange.ts';
import { loadScenarios, type Scenario } from '../../src/verify/scenario.ts';
import { differencesIn, isGenerated, sendTo } from './harness.ts';

/** Starting is slow, so scenarios share restarts: each stops after an accepted write until all have. */
async function playWithRestarts(scenarios: Scenario[]): Promise<{ report: string; restarts: number }> {
  const dataDir = mkdtempSync(join(tmpdir(), 'rankline-restart-'));
  let app = await createApp({ dataDir });
  onTestFinished(async () => {
    await app.close();
    rmSync(dataDir, { recursive: true });
  });
  const stopped: (() => void)[] = [];
  const send: Send = async (call) => {
    const reply = await sendTo(app)(call);
    if (isWrite(call) && reply.status < 300) await new Promise<void>((resume) => stopped.push(resume));
    return reply;
  };
  let unfinished = scenarios.length;
  const reports = Promise.all(scenarios.map((scenario) => differencesIn(scenario, send).finally(() => unfinished--)));
  let restarts = 0;
  while (unfinished > 0) {
    if (stopped.length === unfinished) {
      await app.close();
      app = await createApp({ dataDir });
      restarts++;
      for (const resume of stopped.splice(0)) resume();
    }
    await nextTurn();
  }
  return { report: (await reports).join(''), restarts };
}

test.for([
  ['small', loadScenarios().filter((scenario) => !isGenerated(scenario))],
  ['generated', loadScenarios().filter(isGenerated)],
])('the %s scenarios give the frozen answers with a restart after each write', async ([, scenarios]) => {
  const { report, restarts } = await playWithRestarts(scenarios);
  expect(report).toBe('');
  expect(restarts).toBeGreaterThan(5);
});
