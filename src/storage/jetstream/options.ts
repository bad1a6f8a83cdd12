/** How to reach NATS. Holds secrets: never log it. */
export interface NatsAccess {
  /** `host:port` each. */
  readonly servers: readonly string[];
  readonly user?: string;
  readonly password?: string;
  readonly token?: string;
  /** The text of a `.creds` file. */
  readonly credentials?: string;
  /** PEM text. When this is given, even empty, a server without TLS is refused. */
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string };
}

export const TRIM_CHOICES = ['auto', 'on', 'off'] as const;

export interface ClusterOptions {
  readonly access: NatsAccess;
  /** Copies of each new stream. Unless given: 3 on a NATS cluster, 1 on a lone server. */
  readonly replicas?: number;
  /** The `max_bytes` of each new stream. None unless given. */
  readonly maxBytes?: number;
  /** That of the snapshots' bucket, if this node makes it. `maxBytes` unless given. */
  readonly bucketMaxBytes?: number;
  /** Applies only the records before this one, and takes no writes. */
  readonly salvageBefore?: number;
  readonly trim?: (typeof TRIM_CHOICES)[number];
  /** The names that this node holds, where `*` stands for any text. All unless given. */
  readonly datasets?: readonly string[];
  readonly tuning?: Partial<Tuning>;
}

/** None of these changes what a log means, so nodes need not agree on them. */
export interface Tuning {
  /** One request to NATS. */
  readonly requestMs: number;
  /** How long a write or a download may make no progress. Longer than the election of a stream's leader. */
  readonly patienceMs: number;
  /** How long a stream must look wrong before its dataset stops: one that is recovering looks so for a moment. */
  readonly doubtMs: number;
  /** Between asking for the list of streams, and for the end of each. */
  readonly pollMs: number;
  /** How long the parts of a write are kept while no more of them come. */
  readonly abandonMs: number;
  /** Between a snapshot and the trim behind it, so that nodes a little behind need not load it. */
  readonly trimDelayMs: number;
  /** The least log between two snapshots. */
  readonly snapshotBytes: number;
}

export const DEFAULT_TUNING: Tuning = {
  requestMs: 2000,
  patienceMs: 12_000,
  doubtMs: 5000,
  pollMs: 5000,
  abandonMs: 60_000,
  trimDelayMs: 10_000,
  snapshotBytes: 16 * 1024 * 1024,
};

/** A replica cannot refuse a logged write, so it may pass its memory budget by this factor before it gives up. */
export const MEMORY_CEILING_FACTOR = 1.5;

export const SAFE_TO_TRIM = 'NATS 2.11.17, 2.12.15, 2.14 or later';
/** The first release that is known to sync the messages that a purge keeps. */
const FIRST_TO_SYNC_TRIMS = '2.15.1';

/** Older servers can lose the messages that a purge should keep, if they are killed during it or soon after. */
export function shouldTrim(choice: ClusterOptions['trim'], serverVersion: string): boolean {
  if (choice === 'on' || choice === 'off') return choice === 'on';
  const backport = ['2.11.17', '2.12.15'].find((first) => serverVersion.startsWith(first.replace(/\d+$/, '')));
  return ordinalOf(serverVersion) >= ordinalOf(backport ?? '2.14.0');
}

/** What an operator should know of trimming, or of not trimming, on this server. */
export function trimWarning(choice: ClusterOptions['trim'], serverVersion: string): string | null {
  if (choice === 'off' || ordinalOf(serverVersion) >= ordinalOf(FIRST_TO_SYNC_TRIMS)) return null;
  const upgrade = `upgrade NATS to ${FIRST_TO_SYNC_TRIMS} or later`;
  if (!shouldTrim(choice, serverVersion)) return `streams grow without bound: to have them trimmed, ${upgrade}`;
  const cause = shouldTrim('auto', serverVersion) ? 'a power cut' : 'a power cut or a killed server';
  return `${cause} soon after a trim can lose answered writes: ${upgrade}, or pass --nats-trim off`;
}

/** Puts versions in order, with a pre-release just before its release. */
function ordinalOf(version: string): number {
  const [major, minor, patch] = /^(\d+)\.(\d+)\.(\d+)/.exec(version)?.slice(1).map(Number) ?? [0, 0, 0];
  return major * 1e6 + minor * 1e3 + patch - (version.includes('-') ? 0.5 : 0);
}
