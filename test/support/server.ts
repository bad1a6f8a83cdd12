import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** These would change what is under test. Reading extra certificates also takes longer than the rest of Node's start. */
const UNWANTED_SETTING = /^(RANKLINE_.*|PORT|NODE_EXTRA_CA_CERTS)$/;

function cleanEnvironment(added) {
  const inherited = Object.entries(process.env).filter(([name]) => !UNWANTED_SETTING.test(name));
  return { ...Object.fromEntries(inherited), ...added };
}

/** Runs the built command line to its end. */
export async function runCli(args, { env = {}, input = '', cli = CLI } = {}) {
  const child = spawn(process.execPath, [cli, ...args], { env: cleanEnvironment(env), timeout: 50_000 });
  const result = { code: null, stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (result[stream] += text));
  child.stdin.on('error', () => {}).end(input);
  [result.code] = await once(child, 'close');
  return result;
}

/**
 * Starts the built server on a free loopback port, and resolves once it logs `until`.
 * `launcher` is a command to run it through, such as `['taskset', '-c', '0']`.
 */
export async function startServer(
  args = ['--memory'],
  { env = {}, launcher = [], nodeFlags = [], until = 'ready', cli = CLI } = {},
) {
  const port = args.includes('--port') ? [] : ['--port', '0'];
  const [command, ...rest] = [...launcher, process.execPath, ...nodeFlags, cli, 'serve', ...port, ...args];
  const child = spawn(command, rest, { env: cleanEnvironment(env), stdio: ['ignore', 'pipe', 'pipe'] });
  const exited = once(child, 'close');
  const logs = [];
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const url = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      const entry = line.startsWith('{') ? JSON.parse(line) : { msg: line };
      logs.push(entry);
      if (entry.msg === until) resolve(entry.url);
    });
    exited.then(([code]) => reject(new Error(`The server ended with ${code}: ${stderr}`)));
  });
  /** Resolves to the exit code. */
  const stop = async (signal = 'SIGTERM') => {
    child.kill(signal);
    return (await exited)[0];
  };
  return { url, child, logs, stop };
}
