import { onTestFinished, test } from 'vitest';
import { startServer } from '../support/server.ts';
import { playExamples } from './examples.ts';

// The blocks marked `py` need pyarrow or Polars, which Debian lacks. They are not run, and the page says so.
test('the requests and pandas examples in docs/python.md print what it says', async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await playExamples('docs/python.md', 'python', server.url);
});
