import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { startServer } from '../support/server.ts';

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM_PATH ?? onPath.find((path) => existsSync(path));
  if (found === undefined) throw new Error('These tests need Chromium: put it on PATH, or set CHROMIUM_PATH.');
  return found;
}

export default async function setup({ provide }) {
  const browser = await chromium.launchServer({
    executablePath: findChromium(),
    host: '127.0.0.1',
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
    ignoreDefaultArgs: ['--hide-scrollbars'],
  });
  const server = await startServer(['--memory', '--demo']).catch(async (error) => {
    await browser.close();
    throw error;
  });
  provide('browser', browser.wsEndpoint());
  provide('url', server.url);
  const folder = mkdtempSync(join(tmpdir(), 'rankline-browser-'));
  provide('folder', folder);
  return async () => {
    await Promise.all([browser.close(), server.stop()]);
    rmSync(folder, { recursive: true });
  };
}
