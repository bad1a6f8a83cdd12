import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The first test on a machine builds the releases.
  test: { include: ['test/released/*.test.ts'], maxWorkers: 1, testTimeout: 300_000, hookTimeout: 300_000 },
});
