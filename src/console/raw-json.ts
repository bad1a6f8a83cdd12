// `JSON.parse` rounds long numbers, reorders numeric names and drops repeated ones. So answers are only cut apart,
// a level at a time, and each value keeps the text that the service printed.

/** The index just past the string whose opening quote is at `start`. */
export function stringEnd(json: string, start: number): number {
  let at = start + 1;
  while (at < json.length && json[at] !== '"') at += json[at] === '\\' ? 2 : 1;
  return at + 1;
}

/** The text of each element of a compact array; of an object, names and values in turn. */
export function partsOf(json: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 1;
  for (let at = 1; at < json.length; at++) {
    const character = json[at];
    if (character === '"') at = stringEnd(json, at) - 1;
    else if (character === '[' || character === '{') depth++;
    else if (depth > 0 && (character === ']' || character === '}')) depth--;
    else if (depth === 0 && ',:]}'.includes(character) && at > start) {
      parts.push(json.slice(start, at));
      start = at + 1;
    }
  }
  return parts;
}

export function membersOf(json: string): Map<string, string> {
  const parts = partsOf(json);
  const members = new Map<string, string>();
  for (let at = 0; at < parts.length; at += 2) members.set(JSON.parse(parts[at]), parts[at + 1]);
  return members;
}
