import type { FastifyInstance } from 'fastify';
import { createApp as createService } from './http/app.ts';

// Declared here, not re-exported, so that the package's types name nothing internal.
export interface AppOptions {
  /** The folder where writes are kept. Without it, nothing is kept on disk. */
  readonly dataDir?: string;
  /** The budget for data and uploads, in bytes. */
  readonly maxMemory?: number;
  /** Bearer tokens that may read. */
  readonly readTokens?: readonly string[];
  /** Bearer tokens that may read and write. */
  readonly writeTokens?: readonly string[];
  /** With no tokens, only requests addressed to loopback are served, unless this is `off`. */
  readonly auth?: 'on' | 'off';
  /** `silent` by default. */
  readonly logLevel?: 'silent' | 'fatal' | 'error' | 'warn' | 'info' | 'debug' | 'trace';
}

/** The whole service as a Fastify instance, ready for `inject` or `listen`. `close` it when done. */
export function createApp(options: AppOptions = {}): Promise<FastifyInstance> {
  return createService(options);
}
