import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

// A dataset is a pure function of its log only while these layers know nothing of the world.
const MAY_IMPORT = { types: ['base'], tree: ['base'], dataset: ['base', 'types', 'tree'] };
const WORLDLY =
  /\b(Date|Intl|performance|process|setTimeout|await|async)\b[.( ]|Math\.random|localeCompare|toLocale|pace\.ts|package-root\.ts/;

test.each(Object.entries(MAY_IMPORT))('%s imports only %j, and uses no clock, locale or chance', (layer, allowed) => {
  const folder = new URL(`../src/${layer}/`, import.meta.url);
  for (const file of readdirSync(folder)) {
    const code = readFileSync(new URL(file, folder), 'utf8').replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, '');
    for (const [, from] of code.matchAll(/ from '([^']+)';/g)) {
      const isAllowed =
        from.startsWith('./') || from === 'node:buffer' || allowed.some((other) => from.startsWith(`../${other}/`));
      expect(isAllowed, `${file} imports ${from}`).toBe(true);
    }
    expect(code, file).not.toMatch(WORLDLY);
  }
});
