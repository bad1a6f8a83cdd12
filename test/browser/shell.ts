import { execFileSync } from 'node:child_process';

/** The arguments that a shell would give curl for this command. */
export function curlArguments(command, env = {}) {
  const printed = execFileSync('/bin/sh', ['-c', `curl() { printf '%s\\0' "$@"; }; ${command}`], { env });
  return String(printed).split('\0').slice(0, -1);
}
