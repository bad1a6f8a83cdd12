import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const PAGES = 'dist/console';
const KERNELS = 'dist/tree/packing/kernels';
const VIEWER = 'node_modules/swagger-ui-dist';
const COPIED = [
  'src/console/index.html',
  'src/console/docs.html',
  'src/console/icon.svg',
  `${VIEWER}/swagger-ui-bundle.js`,
  `${VIEWER}/swagger-ui.css`,
];
const LICENCES = { uPlot: ['node_modules/uplot/LICENSE'], 'Swagger UI': [`${VIEWER}/NOTICE`, `${VIEWER}/LICENSE`] };

async function compile(project) {
  const tsc = spawn(process.execPath, ['node_modules/typescript/bin/tsc', '-p', project], { stdio: 'inherit' });
  const [code] = await once(tsc, 'close');
  if (code !== 0) throw new Error(`tsc failed on ${project}.`);
}

async function buildPages() {
  await build({
    entryPoints: [
      { in: 'src/console/main.ts', out: 'console' },
      { in: 'src/console/docs.ts', out: 'docs' },
      { in: 'src/console/styles/console.css', out: 'console' },
      { in: 'src/console/styles/docs.css', out: 'docs' },
    ],
    outdir: PAGES,
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome111', 'firefox121', 'safari16.4'],
    logLevel: 'warning',
  });
  for (const path of COPIED) copyFileSync(path, `${PAGES}/${basename(path)}`);
  const notices = Object.entries(LICENCES).flatMap(([name, paths]) => [
    `===== ${name} =====\n`,
    ...paths.map((path) => readFileSync(path, 'utf8')),
  ]);
  writeFileSync(`${PAGES}/licenses.txt`, notices.join('\n'));
}

/** Puts the kernels' bytes in place of the module that assembles them, so that nothing needs the assembler later. */
async function embedKernels() {
  const { binary } = await import(`../${KERNELS}/simd-binary.js`);
  const base64 = Buffer.from(binary).toString('base64');
  writeFileSync(`${KERNELS}/simd-binary.js`, `export const binary = Buffer.from('${base64}', 'base64');\n`);
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
const steps = await Promise.allSettled([
  compile('tsconfig.json').then(embedKernels),
  compile('src/console/tsconfig.json'),
  buildPages(),
]);
const failed = steps.find((step) => step.status === 'rejected');
if (failed !== undefined) {
  // What is left would pass for a finished build.
  rmSync('dist', { recursive: true, force: true });
  throw failed.reason;
}
chmodSync('dist/cli/main.js', 0o755);
