import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nkeys } from '@nats-io/transport-node';
import { describe, expect, test } from 'vitest';
import { runCli } from '../support/server.ts';
import { loneServer } from './support/nats.ts';
import { scratchFolder, startProcessNode } from './support/nodes.ts';
import { until } from './support/programs.ts';

const PASSWORD = 'p@ss-hunter2';

async function startNats(context, settings) {
  const server = await loneServer(settings);
  context.onTestFinished(() => server.remove());
  return server.start();
}

function selfSigned(folder, name) {
  const [cert, key] = [join(folder, `${name}.pem`), join(folder, `${name}.key`)];
  const kind = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost'.split(' ');
  const rest = ['-addext', 'subjectAltName=DNS:localhost', '-out', cert, '-keyout', key];
  execFileSync('openssl', [...kind, ...rest], { stdio: 'ignore' });
  return { cert, key };
}

function jwt(issuer, subject, nats) {
  const claims = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...nats, version: 2 } };
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const signed = `${encode({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encode(claims)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString('base64url')}`;
}

async function whyWaiting(context, args) {
  const node = await startProcessNode(context, args, { until: 'listening' });
  const { reason } = await until(() => node.logs.find(({ msg }) => msg === 'waiting for NATS') ?? false);
  expect((await node.call('GET', '/readyz')).status).toBe(503);
  expect(await node.stop()).toBe(0);
  return reason;
}

describe.concurrent('reaching NATS', () => {
  test('a password and mutual TLS work, a wrong password or authority does not, and no secret is logged', async (context) => {
    const folder = scratchFolder(context);
    const [own, client] = [selfSigned(folder, 'server'), selfSigned(folder, 'client')];
    const { port } = await startNats(
      context,
      `tls { cert_file: "${own.cert}", key_file: "${own.key}", ca_file: "${client.cert}", verify: true, timeout: 30 }
       authorization { user: me, password: "${PASSWORD}", timeout: 30 }`,
    );
    const args = (password, authority) => [
      ...['--nats', `tls://me:${encodeURIComponent(password)}@localhost:${port}`, '--log-level', 'trace'],
      ...['--nats-ca', authority.cert, '--nats-cert', client.cert, '--nats-key', client.key],
    ];
    const node = await startProcessNode(context, args(PASSWORD, own));
    expect(await node.define('d')).toMatchObject({ version: 1 });
    expect(await node.stop()).toBe(0);
    const refused = await runCli(['serve', '--port', '0', ...args('wrong-hunter2', own)]);
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('NATS refused the credentials') });
    expect(JSON.stringify([node.logs, refused])).not.toMatch(/hunter2|PRIVATE KEY/);
    expect(await whyWaiting(context, args(PASSWORD, client))).toMatch(/certificate/);
  });

  test('a token works, and tls:// never falls back to plain text', async (context) => {
    const { address } = await startNats(context, 'authorization { token: hunter2, timeout: 30 }');
    const node = await startProcessNode(context, [], { env: { RANKLINE_NATS: `nats://hunter2@${address}` } });
    expect(await node.define('d')).toMatchObject({ version: 1 });
    expect(JSON.stringify(node.logs)).not.toContain('hunter2');
    expect(await whyWaiting(context, ['--nats', `tls://hunter2@${address}`])).toMatch(/tls/);
  });

  test('a .creds file works', async (context) => {
    const [operator, system, account] = [nkeys.createOperator(), nkeys.createAccount(), nkeys.createAccount()];
    const user = nkeys.createUser();
    const unlimited = { subs: -1, data: -1, payload: -1 };
    const limits = { ...unlimited, conn: -1, mem_storage: -1, disk_storage: -1, streams: -1, consumer: -1 };
    const { url } = await startNats(
      context,
      `operator: "${jwt(operator, operator, { type: 'operator' })}"
       system_account: ${system.getPublicKey()}
       resolver: MEMORY
       resolver_preload {
         ${system.getPublicKey()}: "${jwt(operator, system, { type: 'account', limits: { ...unlimited, conn: -1 } })}"
         ${account.getPublicKey()}: "${jwt(operator, account, { type: 'account', limits })}"
       }`,
    );
    const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n`;
    const path = join(scratchFolder(context), 'user.creds');
    const token = jwt(account, user, { type: 'user', ...unlimited });
    writeFileSync(path, block('NATS USER JWT', token) + block('USER NKEY SEED', Buffer.from(user.getSeed())));
    const node = await startProcessNode(context, ['--nats', url, '--nats-creds', path]);
    expect(await node.define('d')).toMatchObject({ version: 1 });
  });
});
