import { everyFormat2Probe, everyFormat2Write, everyProbe, everyWrite } from '../storage/every-write.ts';
import type { Release } from '../support/released.ts';

/** For each storage format, writes that use all that came with it, and requests that show what they leave. */
const FORMATS = [
  { format: 1, writes: everyWrite, probes: everyProbe },
  { format: 2, writes: everyFormat2Write, probes: everyFormat2Probe },
];

const knownTo = (release: Release) => FORMATS.filter(({ format }) => format <= release.format);

/** Every kind of write that the release has, to names that start with `prefix`. */
export const writesOf = (release: Release, prefix: string) => knownTo(release).flatMap(({ writes }) => writes(prefix));
export const probesOf = (release: Release, prefix: string) => knownTo(release).flatMap(({ probes }) => probes(prefix));
