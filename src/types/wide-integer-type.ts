import type { ByteWriter } from '../base/byte-writer.ts';
import type { Vector } from '../columns/vector.ts';
import { DecimalType, MAX_PRECISION } from './decimal-type.ts';

/** For whole numbers in answers that no integer column could hold: a decimal in Arrow, and a bare number in JSON. */
export class WideIntegerType extends DecimalType {
  constructor() {
    super(MAX_PRECISION, 0);
  }

  override printJson(source: Vector, row: number, out: ByteWriter): void {
    this.print(source, row, out);
  }
}
