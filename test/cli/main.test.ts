import { expect, test } from 'vitest';
import { runCli } from '../support/server.ts';

test('help followed by a command describes that command', async () => {
  expect(await runCli(['help', 'backup'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Usage: rankline backup DIR NEW_DIR/),
  });
});
