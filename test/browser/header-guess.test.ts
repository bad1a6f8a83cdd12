import { expect, test } from 'vitest';
import { guessColumnName } from '../../src/console/load/header-guess.ts';

test.each([
  ['a plain file', 'id,name\n1,x\n', 'id'],
  ['a header alone', 'id\tname', 'id'],
  [
    'a padded title and decimal commas',
    'Rates;;\r\n;;\r\nday;city;rate\r\n1.2.2024;Bonn;1,5\r\n2.2.2024;Ulm;2,5',
    'day',
  ],
  ['a title with a comma', 'Sales, 2024\nregion,month,sum\nnorth,1,2\nsouth,1,3\n', 'region'],
  ['a separator line', 'sep=|\nkey|value\na|1\nb|2\n', 'key'],
  ['an unnamed first column', ',score\n0,a\n1,b\n', 'score'],
  ['one column of decimal commas', 'rate\n1,5\n2,5\n', 'rate'],
  ['quotes around separators and line ends', '"a,""b""",c\n"x\ny,z",1\n', 'a,"b"'],
  ['a name that depends on the encoding', 'Größe;Ort\n1;Ulm\n', 'Ort'],
  ['an empty file', '', undefined],
])('a name from the header is guessed for %s', (_, text, name) => {
  expect(guessColumnName(text)).toBe(name);
});
