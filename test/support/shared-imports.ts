/**
 * Settings for vitest. A worker imports each module once for all its files, and by Node itself: vite's module runner
 * reads every imported name through a getter, which slows hot code. So a test undoes what it changes in a module or in
 * the process, and `vi.mock` is not to be had.
 */
export const SHARED_IMPORTS = {
  isolate: false,
  execArgv: ['--import', new URL('strip-types.mjs', import.meta.url).href],
  experimental: { viteModuleRunner: false, nodeLoader: false },
};
