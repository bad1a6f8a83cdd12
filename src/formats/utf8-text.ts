import { isUtf8 } from 'node:buffer';
import { invalidRequest } from '../base/errors.ts';
import type { Upload } from './upload.ts';

/** A whole JSON body as valid UTF-8. */
export async function wholeUtf8(upload: Upload): Promise<Buffer> {
  return checkUtf8(await upload.whole());
}

export function checkUtf8(bytes: Buffer): Buffer {
  if (!isUtf8(bytes)) throw invalidRequest('The body is not valid UTF-8.');
  return bytes;
}
