import { defineConfig } from 'vitest/config';

// Apart from `npm test`, since it needs Python with requests, pandas, pyarrow and Polars. PYTHON names the interpreter.
export default defineConfig({ test: { include: ['test/docs/python.check.ts'], testTimeout: 60_000 } });
