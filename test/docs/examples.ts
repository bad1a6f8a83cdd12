import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { CLI } from '../support/server.ts';

export const ROOT = new URL('../../', import.meta.url);

const SHOWN_URL = 'http://127.0.0.1:8080';
const END_OF_STEP = '<end of step>';

const LANGUAGES = {
  sh: {
    command: ['bash', '-ec'],
    prelude: `set -o pipefail; npx() { shift; "${process.execPath}" "${CLI}" "$@" 2>&1; }`,
    endOfStep: `echo '${END_OF_STEP}'`,
  },
  python: { command: [process.env.PYTHON ?? 'python3', '-c'], prelude: '', endOfStep: `print('${END_OF_STEP}')` },
};

/** What a run of comment lines says is printed. An indented line of JSON goes on from the one before. */
function promisedBy(comments) {
  return comments
    .replace(/\n# {3}(?=[[\]{"])/g, '')
    .replace(/^# ?/gm, '')
    .trim();
}

/** Whether the text is as promised, where `…` stands for anything. */
function keeps(promised, printed) {
  const parts = promised.split('…').map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`, 's').test(printed);
}

/** Runs a page's blocks of one language as one script, and checks what each step prints against the comments below it. */
export async function playExamples(page, language, url) {
  const { command, prelude, endOfStep } = LANGUAGES[language];
  const text = await readFile(new URL(page, ROOT), 'utf8');
  const blocks = [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, block]) => block);
  const promised = [];
  const script = blocks.join('\n').replace(/(^#.*\n)+/gm, (comments) => {
    promised.push(promisedBy(comments));
    return `${endOfStep}\n`;
  });
  expect(promised.length).toBeGreaterThan(1);
  // An example must reach no server but the test's own.
  expect(script.replaceAll(SHOWN_URL, '')).not.toMatch(/https?:|localhost|:8080/);

  const cwd = await mkdtemp(join(tmpdir(), 'rankline-docs-'));
  try {
    const source = `${prelude}\n${script.replaceAll(SHOWN_URL, url)}`;
    const env = { PATH: process.env.PATH, RANKLINE_URL: url };
    const { stdout } = await promisify(execFile)(command[0], [command[1], source], { cwd, env });
    const printed = stdout.split(END_OF_STEP).map((step) => step.replace(/[ \r]+$/gm, '').trim());
    const seen = printed.map((step, index) => (keeps(promised[index] ?? '', step) ? (promised[index] ?? '') : step));
    expect(seen).toEqual([...promised, '']);
  } finally {
    await rm(cwd, { recursive: true });
  }
}
