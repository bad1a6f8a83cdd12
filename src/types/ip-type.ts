import type { ByteWriter } from '../base/byte-writer.ts';
import { Vector } from '../columns/vector.ts';
import { ADDRESS_WORDS, printAddress, scanAddress } from './address-text.ts';
import { isNetwork } from './cidr-type.ts';
import { Fit } from './column-type.ts';
import { CountingType } from './counting-type.ts';
import { type ExactNumber, whole } from './exact-number.ts';

/** Counts 128-bit addresses, with IPv4 at `::ffff:a.b.c.d`. */
export class IpType extends CountingType {
  readonly name = 'ip';
  readonly family = 'ip';
  readonly expects = 'an IPv4 or IPv6 address such as "192.0.2.1" or "2001:db8::1"';

  constructor() {
    super(ADDRESS_WORDS, 0n, (1n << 128n) - 1n);
  }

  parse(text: Uint8Array, start: number, end: number, target: Vector, row: number): Fit {
    if (scanAddress(text, start, end, target.words, row * ADDRESS_WORDS) === 0) return Fit.invalid;
    target.setFlag(row, 0);
    return Fit.exact;
  }

  measure(text: string): ExactNumber {
    const address = new Vector(this.storage, 1);
    this.parse(Buffer.from(text), 0, text.length, address, 0);
    return whole(this.read(address, 0));
  }

  fault(text: string): string | null {
    return isNetwork(text) ? 'It is a network, not one address; the type cidr holds networks.' : null;
  }

  print(source: Vector, row: number, out: ByteWriter): void {
    printAddress(source.words, row * ADDRESS_WORDS, out);
  }
}
