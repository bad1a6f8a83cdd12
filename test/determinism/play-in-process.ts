import { createApp } from '../../src/http/app.ts';
import { loadScenarios } from '../../src/verify/scenario.ts';
import { differencesIn, isLarge, sendTo } from './harness.ts';

const app = await createApp({});
const reports: string[] = [];
for (const scenario of loadScenarios()) {
  if (!isLarge(scenario)) reports.push(await differencesIn(scenario, sendTo(app)));
}
await app.close();

const { locale, timeZone } = Intl.DateTimeFormat().resolvedOptions();
console.log(JSON.stringify({ locale, timeZone, played: reports.length, differences: reports.join('') }));
