import { onTestFinished, test } from 'vitest';
import { startServer } from '../support/server.ts';
import { playExamples } from './examples.ts';

test('the examples in docs/python.md print what it says', async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await playExamples('docs/python.md', 'python', server.url);
});
