// The columns that a Parquet footer declares, as a flat list of elements in which each group precedes its members.
import { MAX_NESTING } from '../../base/limits.ts';
import { ANNOTATIONS, type Annotation, ElementField, FileField, Physical } from './format.ts';
import type { Struct } from './thrift.ts';

/** A part of a column that has values, and so pages. */
export interface Leaf {
  /** Among all the file's leaves. */
  readonly index: number;
  readonly isInt96: boolean;
  readonly annotation: Annotation | undefined;
  /** As messages spell it. */
  readonly typeName: string;
  /** The dotted name of what has that type: the leaf, or the variant that it is part of. */
  readonly path: string;
}

/** A column at the top level. */
export interface FileColumn {
  readonly name: string;
  readonly elements: readonly Struct[];
  readonly leaves: readonly Leaf[];
}

/** A list takes two levels for each of its own. */
const MAX_DEPTH = 2 * MAX_NESTING + 1;

function annotationOf(element: Struct): Annotation | undefined {
  const logical = element.struct(ElementField.logical)?.entries[0]?.[0];
  const converted = element.number(ElementField.converted);
  const names = Object.keys(ANNOTATIONS) as Annotation[];
  return names.find((name) => ANNOTATIONS[name].logical === logical || ANNOTATIONS[name].converted === converted);
}

function leafOf(element: Struct, index: number, path: string, variant: string | null): Leaf {
  const type = element.number(ElementField.type);
  const annotation = variant === null ? annotationOf(element) : 'VARIANT';
  const bytes =
    type === Physical.fixedByteArray ? `FIXED_LEN_BYTE_ARRAY(${element.number(ElementField.length)})` : 'BYTE_ARRAY';
  return { index, isInt96: type === Physical.int96, annotation, typeName: annotation ?? bytes, path: variant ?? path };
}

export function columnsOf(footer: Struct): FileColumn[] {
  const elements = footer.structs(FileField.schema);
  let next = 1;
  let leafCount = 0;
  const leavesBelow = (prefix: string, depth: number, variant: string | null): Leaf[] => {
    if (next === elements.length) throw new Error('its schema is cut short');
    if (depth > MAX_DEPTH) throw new Error(`its columns are nested over the limit of ${MAX_NESTING} deep`);
    const element = elements[next++];
    const path = prefix + element.text(ElementField.name);
    const children = element.number(ElementField.children) ?? 0;
    if (children === 0 && element.number(ElementField.type) !== undefined) {
      return [leafOf(element, leafCount++, path, variant)];
    }
    const within = variant ?? (annotationOf(element) === 'VARIANT' ? path : null);
    const leaves: Leaf[] = [];
    for (let child = 0; child < children; child++) leaves.push(...leavesBelow(`${path}.`, depth + 1, within));
    return leaves;
  };
  const columns: FileColumn[] = [];
  while (next < elements.length) {
    const first = next;
    const leaves = leavesBelow('', 1, null);
    columns.push({
      name: elements[first].text(ElementField.name) ?? '',
      elements: elements.slice(first, next),
      leaves,
    });
  }
  if (columns.length !== elements[0]?.number(ElementField.children)) throw new Error('its schema does not add up');
  return columns;
}
