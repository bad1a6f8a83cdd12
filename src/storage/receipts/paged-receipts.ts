import { REMEMBERED_ANSWER_BYTES, REMEMBERED_KEYS } from '../../base/limits.ts';
import type { Steps } from '../../base/steps.ts';
import type { Definition } from '../../dataset/definition.ts';
import { Layout } from '../../tree/leaves/layout.ts';
import { unpacked } from '../../tree/leaves/leaf.ts';
import { PackedLeaf } from '../../tree/leaves/packed-leaf.ts';
import type { Outcome } from '../../writes/command.ts';
import { type AnswerPart, type Receipt, type Receipts, type Remembered, weigh } from '../../writes/receipts.ts';
import { FieldReader } from '../codec/field-reader.ts';
import { FieldWriter } from '../codec/field-writer.ts';
import { formatOfOutcome } from '../codec/oldest-format.ts';
import { readDefinition, writeDefinition } from '../codec/parts.ts';
import {
  definitionOf,
  headOf,
  partSections,
  partsOf,
  type ReceiptHead,
  readHead,
  readPart,
  withParts,
  writeHead,
} from '../codec/receipt-sections.ts';
import type { Section } from '../codec/sections.ts';
import { addBareKey, bareKeySections, findBareKey, readBareKeys } from './bare-keys.ts';
import { ADDED_AT, ENTRY_BYTES, KeyQueue, WIDE } from './key-queue.ts';
import { PagedBuffer, type Stored } from './paged-buffer.ts';
import type { Pager } from './pager.ts';

/** So few positions stay beside their key, and are never lost. */
const POSITIONS_WITH_KEY = 16;
/** After this many bytes a definition is spelled out again, so that the pages before can go. */
const DEFINITION_REACH_BYTES = 256 * 1024;

// The numbers in an entry of the index.
const HEAD_OFFSET = 0;
/** The earliest offset among the heads that this receipt or a later one refers to. */
const NEEDED_FROM = 6;
const PARTS_OFFSET = 12;
const WEIGHT = 18;

const out = new FieldWriter();
const entry = Buffer.alloc(ENTRY_BYTES);

/** A receipt as the storage format has it. */
export interface ReceiptSections {
  readonly head: ReceiptHead;
  readonly sections: Iterable<Section>;
}

/** A receipt whose parts are being added. */
interface Recording {
  readonly head: ReceiptHead;
  readonly partsOffset: number;
  readonly besideKey: Section[];
  weight: number;
  sectionCount: number;
}

interface Found {
  readonly head: ReceiptHead;
  /** Where its parts begin. */
  readonly buffer: PagedBuffer;
  readonly offset: number;
  readonly sectionCount: number;
}

/** What holds pages, apart from its owner so that it can be released once that is gone. */
interface Pages {
  readonly index: KeyQueue;
  /** The keys before those of the index. Every write looks there, so its tables stay in memory. */
  readonly bare: KeyQueue;
  readonly heads: PagedBuffer;
  readonly parts: PagedBuffer;
}

const abandoned = new FinalizationRegistry<Pages>(({ index, bare, heads, parts }) => {
  for (const keys of [index, bare]) keys.keep(0);
  for (const buffer of [heads, parts]) buffer.release();
});

/** One name's receipts as bytes, in pages that leave memory when others need it more. */
export class PagedReceipts implements Receipts {
  readonly #pager: Pager;
  /** In whole milliseconds. Nothing but `oldestAddedAt` depends on it. */
  readonly #now: () => number;
  readonly #pages: Pages;
  #keepKeys = 0;
  #weight = 0;
  /** For each storage format from 1, the number of the last entry that needs it. */
  #lastNeeding = [-1, -1, -1];
  /** The latest receipt, until all of it is in the buffers. */
  #pending: Receipt | null = null;
  #spelled: { readonly definition: WeakRef<Definition>; readonly offset: number; readonly end: number } | null = null;

  constructor(pager: Pager, now = (): number => 0, shared?: Pages) {
    this.#pager = pager;
    this.#now = now;
    this.#pages = shared ?? {
      index: new KeyQueue(pager, 'spillable'),
      bare: new KeyQueue(pager, 'resident'),
      heads: new PagedBuffer(pager, 'spillable'),
      parts: new PagedBuffer(pager, 'expendable'),
    };
    if (shared === undefined) abandoned.register(this, this.#pages);
  }

  get length(): number {
    return this.#pages.index.length + Number(this.#pending !== null);
  }

  get bareKeys(): number {
    return this.#pages.bare.length;
  }

  get oldestAddedAt(): number {
    const { index, bare } = this.#pages;
    const addedAt = index.length === 0 ? this.#now() : (bare.length > 0 ? bare : index).number(0, ADDED_AT);
    this.#pager.trim();
    return addedAt;
  }

  /** The oldest storage format that can hold them all. */
  get format(): number {
    const ofEntries = this.#lastNeeding.findLastIndex((number) => number >= this.#pages.index.first) + 1;
    return Math.max(ofEntries, this.#pending === null ? 1 : formatOfOutcome(this.#pending.outcome));
  }

  find(key: string): Remembered | undefined {
    const pending = this.#pending;
    if (pending?.key === key) return rememberedAs(pending, () => given(pending.outcome));
    const at = this.#pages.index.find(key, (index) => this.#headAt(index).text() === key);
    const remembered = at < 0 ? findBareKey(this.#pages.bare, key) : this.#rememberedAt(at);
    this.#pager.trim();
    return remembered;
  }

  keep(keepKeys = 0): void {
    const { index, bare } = this.#pages;
    this.#keepKeys = keepKeys;
    if (bare.length > 0) bare.keep(Math.max(0, keepKeys - index.length));
  }

  add(receipt: Receipt): Steps {
    this.#pending = receipt;
    return this.#record(receipt);
  }

  /** For a receipt that comes in parts: `addPart` and `end` follow. */
  begin(head: ReceiptHead): Recording {
    return { head, partsOffset: this.#pages.parts.nextOffset(), besideKey: [], weight: 0, sectionCount: 0 };
  }

  /** Unless it `isKept`, it is only weighed. */
  addPart(recording: Recording, given: AnswerPart, isKept = true): void {
    const part = given instanceof Float64Array ? given : unpacked(given);
    recording.weight += weigh(part);
    for (const section of isKept ? partSections(out, part) : []) {
      if (isBesideKey(recording.head)) recording.besideKey.push(section);
      else this.#pages.parts.add(section);
      recording.sectionCount++;
      this.#pager.trim();
    }
  }

  end({ head, partsOffset, besideKey, weight, sectionCount }: Recording): void {
    const { index, heads } = this.#pages;
    const neededFrom = this.#spell(definitionOf(head.outcome));
    entry.writeUIntLE(heads.nextOffset(), HEAD_OFFSET, WIDE);
    entry.writeUIntLE(neededFrom, NEEDED_FROM, WIDE);
    entry.writeUIntLE(partsOffset, PARTS_OFFSET, WIDE);
    entry.writeUIntLE(weight, WEIGHT, WIDE);
    entry.writeUIntLE(this.#now(), ADDED_AT, WIDE);
    writeHead(out, head, referToSpelled);
    out.count(sectionCount);
    heads.add(out.take());
    for (const section of besideKey) heads.add(section);
    this.#lastNeeding[formatOfOutcome(head.outcome) - 1] = index.end;
    index.push(head.key, entry);
    this.#weight += weight;
    this.#forgetOldest();
    this.#pager.trim();
  }

  copy(): PagedReceipts {
    const { index, bare, heads, parts } = this.#pages;
    const pages = { index: index.copy(), bare: bare.copy(), heads: heads.copy(), parts: parts.copy() };
    const copy = new PagedReceipts(this.#pager, this.#now, pages);
    copy.#keepKeys = this.#keepKeys;
    copy.#weight = this.#weight;
    copy.#lastNeeding = this.#lastNeeding.slice();
    copy.#pending = this.#pending;
    return copy;
  }

  /** Oldest first. It may have some that the latest has pushed out, which whoever reads them forgets again. */
  *list(): Generator<ReceiptSections> {
    const definitions = new Map<number, Definition>();
    for (let at = 0; at < this.#pages.index.length; at++) {
      const found = this.#read(at, definitions);
      this.#pager.trim();
      yield { head: found.head, sections: this.#keptSections(found) };
    }
    if (this.#pending !== null) yield { head: headOf(this.#pending), sections: sectionsOf(this.#pending.outcome) };
  }

  *bareKeySections(writer: FieldWriter): Generator<Section> {
    for (const section of bareKeySections(writer, this.#pages.bare)) {
      this.#pager.trim();
      yield section;
    }
  }

  /** See `readBareKeys`. They come before any receipt. */
  readBareKeys(input: FieldReader, left: number): number {
    this.#pager.trim();
    return readBareKeys(input, this.#pages.bare, left, this.#now());
  }

  *#record(receipt: Receipt): Steps {
    const parts = partsOf(receipt.outcome);
    const recording = this.begin(headOf(receipt, parts));
    let bytes = 0;
    for (const part of parts) bytes += part instanceof Float64Array ? part.byteLength : part.rawBytes;
    const isKept = isBesideKey(recording.head) || this.#pager.hasRoomFor(bytes);
    for (let index = 0; index < parts.length; index++) {
      if (index > 0) yield;
      this.addPart(recording, parts[index], isKept);
    }
    this.end(recording);
    this.#pending = null;
  }

  /** Returns the next receipt's `NEEDED_FROM`, which is where its definition is if it has one. */
  #spell(definition: Definition | null): number {
    const { heads } = this.#pages;
    const offset = heads.nextOffset();
    if (this.#spelled !== null && offset - this.#spelled.end > DEFINITION_REACH_BYTES) this.#spelled = null;
    if (definition !== null && this.#spelled?.definition.deref() !== definition) {
      writeDefinition(out, definition);
      heads.add(out.take());
      this.#spelled = { definition: new WeakRef(definition), offset, end: heads.nextOffset() };
    }
    return this.#spelled?.offset ?? offset;
  }

  #forgetOldest(): void {
    const { index, bare, heads, parts } = this.#pages;
    while (index.length > 1 && (index.length > REMEMBERED_KEYS || this.#weight > REMEMBERED_ANSWER_BYTES)) {
      this.#weight -= index.number(0, WEIGHT);
      if (this.#keepKeys >= index.length) addBareKey(bare, this.#headAt(0), index.number(0, ADDED_AT));
      index.keep(index.length - 1);
      heads.releaseBefore(index.number(0, NEEDED_FROM));
      parts.releaseBefore(index.number(0, PARTS_OFFSET));
    }
    this.keep(this.#keepKeys);
  }

  #headAt(at: number): FieldReader {
    const { index, heads } = this.#pages;
    return new FieldReader((heads.read(index.number(at, HEAD_OFFSET)) as Stored).section);
  }

  #rememberedAt(at: number): Remembered {
    const found = this.#read(at, new Map());
    // Later writes may let its pages go before they have all been read.
    const fixed = { ...found, buffer: found.buffer.copy() };
    return rememberedAs(found.head, () => this.#outcomeOf(fixed));
  }

  #read(at: number, definitions: Map<number, Definition>): Found {
    const { index, heads, parts } = this.#pages;
    const { section, next } = heads.read(index.number(at, HEAD_OFFSET)) as Stored;
    const input = new FieldReader(section);
    const head = readHead(input, () => {
      const offset = index.number(at, NEEDED_FROM);
      const definition =
        definitions.get(offset) ?? readDefinition(new FieldReader((heads.read(offset) as Stored).section));
      definitions.set(offset, definition);
      return definition;
    });
    const sectionCount = input.count();
    return isBesideKey(head)
      ? { head, sectionCount, buffer: heads, offset: next }
      : { head, sectionCount, buffer: parts, offset: index.number(at, PARTS_OFFSET) };
  }

  /** Ends early at one that is lost. */
  *#sections({ buffer, offset, sectionCount }: Found): Generator<Section> {
    for (let at = offset, left = sectionCount; left > 0; left--) {
      const stored = buffer.read(at);
      this.#pager.trim();
      if (stored === null) return;
      yield stored.section;
      at = stored.next;
    }
  }

  *#keptSections(found: Found): Generator<Section> {
    let count = 0;
    for (const section of this.#sections(found)) {
      count++;
      yield section;
    }
    const isWhole = count === found.sectionCount && (count > 0 || found.head.length === 0);
    if (!isWhole) throw new Error('A remembered answer was lost by a service that stores them.');
  }

  *#outcomeOf(found: Found): Steps<Outcome | null> {
    const parts: AnswerPart[] = [];
    let layout: Layout | undefined;
    let left = found.head.length;
    for (const section of this.#sections(found)) {
      if (parts.length > 0) yield;
      const input = new FieldReader(section);
      const part = readPart(input, found.head, left);
      if (part instanceof Float64Array || found.sectionCount === 1) parts.push(part);
      else {
        // A large answer takes no more than it did in its dataset.
        layout ??= new Layout(part.vectors.map(({ storage }) => storage));
        parts.push(new PackedLeaf(part, layout));
      }
      yield* input.end();
      left -= parts[parts.length - 1].length;
    }
    return left === 0 ? withParts(found.head, parts) : null;
  }
}

/** A head needs no bytes for it: its entry says where it is. */
function referToSpelled(): void {}

function isBesideKey({ outcome, length }: ReceiptHead): boolean {
  return outcome.kind === 'inserted' && outcome.rows === null && length <= POSITIONS_WITH_KEY;
}

function rememberedAs(head: Receipt, outcome: Remembered['outcome']): Remembered {
  return { fingerprint: head.fingerprint, version: head.outcome.version, outcome };
}

// biome-ignore lint/correctness/useYield: it is at hand
function* given(outcome: Outcome): Steps<Outcome> {
  return outcome;
}

function* sectionsOf(outcome: Outcome): Generator<Section> {
  const writer = new FieldWriter();
  for (const part of partsOf(outcome)) yield* partSections(writer, part);
}
