import { RanklineError } from './error.ts';

/** The lines of a stream, as many at a time as have arrived. Leaving early cancels the stream. */
export async function* linesOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<string[], void> {
  const reader = stream.getReader();
  const decoder = new TextDecoder();
  let unfinished = '';
  try {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      const lines = decoder.decode(piece.value, { stream: true }).split('\n');
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? '';
      yield lines;
    }
  } finally {
    // Cancelling a failed stream only repeats its error.
    await reader.cancel().catch(() => {});
  }
  if (unfinished !== '') throw new RanklineError('connection_failed', 'The export ended in the middle of a row.');
}
