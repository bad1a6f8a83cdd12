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
import { type KeyEntry, KeyIndex } from './key-index.ts';
import { PagedBuffer, type Stored } from './paged-buffer.ts';
import type { Pager } from './pager.ts';

/** So few positions stay beside their key, and are never lost. */
const POSITIONS_WITH_KEY = 16;
/** After this many bytes a definition is spelled out again, so that the pages before can go. */
const DEFINITION_REACH_BYTES = 256 * 1024;

const out = new FieldWriter();

/** A receipt as the storage format has it. */
export interface ReceiptSections {
  readonly head: ReceiptHead;
  readonly sections: Iterable<Section>;
}

/** A receipt whose parts are being added. */
export interface Recording {
  add(part: AnswerPart): void;
  end(): void;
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
  readonly index: KeyIndex;
  readonly heads: PagedBuffer;
  readonly parts: PagedBuffer;
}

const abandoned = new FinalizationRegistry<Pages>(({ index, heads, parts }) => {
  for (const holder of [index, heads, parts]) holder.release();
});

/** One name's receipts as bytes, in pages that leave memory when others need it more. */
export class PagedReceipts implements Receipts {
  readonly #pager: Pager;
  readonly #pages: Pages;
  #weight = 0;
  /** How many of the latest receipts in a row format 1 can hold. */
  #inFormat1 = 0;
  /** The latest receipt, until all of it is in the buffers. */
  #pending: Receipt | null = null;
  #spelled: { readonly definition: WeakRef<Definition>; readonly offset: number; readonly end: number } | null = null;

  constructor(pager: Pager, shared?: Pages) {
    this.#pager = pager;
    this.#pages = shared ?? {
      index: new KeyIndex(pager),
      heads: new PagedBuffer(pager, false),
      parts: new PagedBuffer(pager, true),
    };
    if (shared === undefined) abandoned.register(this, this.#pages);
  }

  get length(): number {
    return this.#pages.index.length + Number(this.#pending !== null);
  }

  /** The oldest storage format that can hold them all. */
  get format(): number {
    if (this.#inFormat1 < this.#pages.index.length) return 2;
    return this.#pending === null ? 1 : formatOfOutcome(this.#pending.outcome);
  }

  find(key: string): Remembered | undefined {
    const pending = this.#pending;
    if (pending?.key === key) return rememberedAs(pending, () => given(pending.outcome));
    const found = this.#pages.index.find(key, (entry) => {
      const candidate = this.#read(entry, new Map());
      return candidate.head.key === key ? candidate : undefined;
    });
    this.#pager.trim();
    if (found === undefined) return undefined;
    // Later writes may let its pages go before they have all been read.
    const fixed = { ...found, buffer: found.buffer.copy() };
    return rememberedAs(found.head, () => this.#outcomeOf(fixed));
  }

  add(receipt: Receipt): Steps {
    this.#pending = receipt;
    return this.#record(receipt);
  }

  /** For a receipt that comes in parts. Without `keepsParts` they are only weighed. */
  begin(head: ReceiptHead, keepsParts = true): Recording {
    const { parts } = this.#pages;
    const partsOffset = parts.nextOffset();
    const besideKey: Section[] = [];
    let weight = 0;
    let sectionCount = 0;
    return {
      add: (given): void => {
        const part = given instanceof Float64Array ? given : unpacked(given);
        weight += weigh(part);
        for (const section of keepsParts ? partSections(out, part) : []) {
          if (isBesideKey(head)) besideKey.push(section);
          else parts.add(section);
          sectionCount++;
          this.#pager.trim();
        }
      },
      end: (): void => {
        this.#enter(head, sectionCount, besideKey, { partsOffset, weight });
        this.#forgetOldest();
        this.#pager.trim();
      },
    };
  }

  copy(): PagedReceipts {
    const { index, heads, parts } = this.#pages;
    const copy = new PagedReceipts(this.#pager, { index: index.copy(), heads: heads.copy(), parts: parts.copy() });
    copy.#weight = this.#weight;
    copy.#inFormat1 = this.#inFormat1;
    copy.#pending = this.#pending;
    return copy;
  }

  /** Oldest first. It may have some that the latest has pushed out, which whoever reads them forgets again. */
  *list(): Generator<ReceiptSections> {
    const { index } = this.#pages;
    const definitions = new Map<number, Definition>();
    for (let at = 0; at < index.length; at++) {
      const found = this.#read(index.at(at), definitions);
      this.#pager.trim();
      yield { head: found.head, sections: this.#keptSections(found) };
    }
    if (this.#pending !== null) yield { head: headOf(this.#pending), sections: sectionsOf(this.#pending.outcome) };
  }

  *#record(receipt: Receipt): Steps {
    const head = headOf(receipt);
    const parts = partsOf(receipt.outcome);
    const bytes = parts.reduce(
      (sum, part) => sum + (part instanceof Float64Array ? part.byteLength : part.rawBytes),
      0,
    );
    const recording = this.begin(head, isBesideKey(head) || this.#pager.hasRoomFor(bytes));
    for (const [index, part] of parts.entries()) {
      if (index > 0) yield;
      recording.add(part);
    }
    recording.end();
    this.#pending = null;
  }

  #enter(
    head: ReceiptHead,
    sectionCount: number,
    besideKey: Section[],
    entry: Pick<KeyEntry, 'partsOffset' | 'weight'>,
  ): void {
    const { index, heads } = this.#pages;
    if (this.#spelled !== null && heads.nextOffset() - this.#spelled.end > DEFINITION_REACH_BYTES) this.#spelled = null;
    const definition = definitionOf(head.outcome);
    if (definition !== null && this.#spelled?.definition.deref() !== definition) {
      const offset = heads.nextOffset();
      writeDefinition(out, definition);
      heads.add(out.take());
      this.#spelled = { definition: new WeakRef(definition), offset, end: heads.nextOffset() };
    }
    const headOffset = heads.nextOffset();
    const neededFrom = this.#spelled?.offset ?? headOffset;
    out.count(sectionCount);
    writeHead(out, head, () => out.count(neededFrom));
    for (const section of [out.take(), ...besideKey]) heads.add(section);
    index.push(head.key, { headOffset, neededFrom, partsOffset: entry.partsOffset, weight: entry.weight });
    this.#weight += entry.weight;
    this.#inFormat1 = formatOfOutcome(head.outcome) === 1 ? this.#inFormat1 + 1 : 0;
  }

  #forgetOldest(): void {
    const { index, heads, parts } = this.#pages;
    const before = index.length;
    while (index.length > 1 && (index.length > REMEMBERED_KEYS || this.#weight > REMEMBERED_ANSWER_BYTES)) {
      this.#weight -= index.shift().weight;
    }
    if (index.length === before) return;
    const oldest = index.at(0);
    heads.releaseBefore(oldest.neededFrom);
    parts.releaseBefore(oldest.partsOffset);
  }

  #read({ headOffset, partsOffset }: KeyEntry, definitions: Map<number, Definition>): Found {
    const { heads, parts } = this.#pages;
    const { section, next } = heads.read(headOffset) as Stored;
    const input = new FieldReader(section);
    const sectionCount = input.count();
    const head = readHead(input, () => {
      const offset = input.count();
      const definition =
        definitions.get(offset) ?? readDefinition(new FieldReader((heads.read(offset) as Stored).section));
      definitions.set(offset, definition);
      return definition;
    });
    return isBesideKey(head)
      ? { head, sectionCount, buffer: heads, offset: next }
      : { head, sectionCount, buffer: parts, offset: partsOffset };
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
