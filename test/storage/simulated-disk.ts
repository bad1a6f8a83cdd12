import { scramble } from '../../load/support/seeded.ts';

/** Far smaller than a real sector, so that small writes tear too. */
const SECTOR_BYTES = 20;

export function systemError(code) {
  return Object.assign(new Error(`${code}: simulated`), { code });
}

/** For `afterPowerLoss`: keeps about two changes in three. */
export function coin(seed) {
  let tosses = 0;
  return () => scramble(seed * 100_000 + tosses++) % 3 > 0;
}

function changed(bytes, { size, offset, data }) {
  const result = Buffer.alloc(size ?? Math.max(bytes.length, offset + data.length));
  bytes.copy(result);
  data?.copy(result, offset);
  return result;
}

function renamed(names, { from, to, file }) {
  const result = new Map(names);
  result.delete(from);
  return to === undefined ? result : result.set(to, file);
}

/** What programs see, what a crash is sure to leave, and the changes between the two. */
class Cached {
  constructor(value, apply) {
    this.seen = value;
    this.durable = value;
    this.pending = [];
    this.apply = apply;
  }

  change(change) {
    this.seen = this.apply(this.seen, change);
    this.pending.push(change);
  }

  sync() {
    this.durable = this.pending.splice(0).reduce(this.apply, this.durable);
  }

  /** Each unsynced change is kept or lost on its own, so a later one may survive an earlier. */
  afterPowerLoss(keeps) {
    return this.pending.filter(() => keeps()).reduce(this.apply, this.durable);
  }
}

/** A `Folder` in memory that keeps only what it must, and can fail at any step. */
export class SimulatedDisk {
  path = '/simulated';
  /** Called with the name of each step that changes the disk, before it does. It may throw, or return a promise. */
  beforeStep = () => {};
  /** The most bytes that the files may take. */
  capacity = Number.POSITIVE_INFINITY;
  #names;

  constructor(contents = new Map()) {
    this.#names = new Cached(
      new Map([...contents].map(([name, bytes]) => [name, new Cached(bytes, changed)])),
      renamed,
    );
  }

  /** A copy of each file's bytes, by name. */
  contents() {
    return new Map([...this.#names.seen].map(([name, file]) => [name, Buffer.from(file.seen)]));
  }

  get usedBytes() {
    return [...this.#names.seen.values()].reduce((sum, file) => sum + file.seen.length, 0);
  }

  /** The disk as it would be found if the power failed now. `keeps` decides each unsynced sector and name. */
  afterPowerLoss(keeps = () => false) {
    const names = [...this.#names.afterPowerLoss(keeps)];
    return new SimulatedDisk(new Map(names.map(([name, file]) => [name, file.afterPowerLoss(keeps)])));
  }

  /** The disk as a new process would find it if this one were killed now: what was unsynced still is. */
  afterKill() {
    const copies = new Map();
    const copyOf = (file) => {
      if (!copies.has(file)) copies.set(file, Object.assign(new Cached(), file, { pending: [...file.pending] }));
      return copies.get(file);
    };
    const copyAll = (names) => new Map([...names].map(([name, file]) => [name, copyOf(file)]));
    const { seen, durable, pending } = this.#names;
    const disk = new SimulatedDisk();
    Object.assign(disk.#names, {
      seen: copyAll(seen),
      durable: copyAll(durable),
      pending: pending.map((change) => ({ ...change, file: change.file && copyOf(change.file) })),
    });
    return disk;
  }

  async lock() {
    return async () => {};
  }

  async list() {
    return [...this.#names.seen.keys()];
  }

  async open(name, mode) {
    if (mode === 'create') {
      await this.beforeStep(`create ${name}`);
      if (this.#names.seen.has(name)) this.#file(name).change({ size: 0 });
      else this.#names.change({ to: name, file: new Cached(Buffer.alloc(0), changed) });
    }
    const file = this.#file(name);
    return {
      size: async () => file.seen.length,
      read: async (offset, length) => file.seen.subarray(offset, offset + length),
      write: (bytes, offset) => this.#write(name, file, Buffer.from(bytes), offset),
      truncate: async (size) => {
        await this.beforeStep(`truncate ${name}`);
        file.change({ size });
      },
      sync: () => this.#sync(name, file),
      close: async () => {},
    };
  }

  async rename(from, to) {
    await this.beforeStep(`rename ${from}`);
    this.#names.change({ from, to, file: this.#file(from) });
  }

  async remove(name) {
    await this.beforeStep(`remove ${name}`);
    this.#names.change({ from: name });
  }

  async sync() {
    await this.beforeStep('sync folder');
    this.#names.sync();
  }

  #file(name) {
    if (!this.#names.seen.has(name)) throw systemError('ENOENT');
    return this.#names.seen.get(name);
  }

  /** A write that fails has written a part. */
  async #write(name, file, bytes, offset) {
    let length = bytes.length >> 1;
    try {
      await this.beforeStep(`write ${name}`);
      length = Math.min(bytes.length, this.capacity - this.usedBytes);
      if (length < bytes.length) throw systemError('ENOSPC');
    } finally {
      const sector = Math.max(SECTOR_BYTES, length >> 3);
      for (let at = 0; at < length; at += sector) {
        file.change({ offset: offset + at, data: bytes.subarray(at, Math.min(length, at + sector)) });
      }
    }
  }

  /** As on Linux, a sync that fails gives up its pages, though they can still be read, and the next one succeeds. */
  async #sync(name, file) {
    try {
      await this.beforeStep(`sync ${name}`);
    } catch (error) {
      file.pending = [];
      throw error;
    }
    file.sync();
  }
}
