import { defineConfig } from 'vitest/config';
import { SHARED_IMPORTS } from './test/support/shared-imports.ts';

export default defineConfig({
  test: {
    ...SHARED_IMPORTS,
    include: ['test/**/*.test.ts'],
    // These need more than Node, and have commands of their own.
    exclude: ['test/cluster/**', 'test/browser/**', 'test/package/**', 'test/released/**', 'test/memory/**'],
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
