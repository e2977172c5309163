import { expect, it } from '@jest/globals';
import { statement } from './statement.js';

it('keeps a pasted tab and a line break as white space, and spells out what could drive a terminal', () => {
  expect(statement('A note', 'XYZ\t1.05\r\nsold\u001b')).toBe('XYZ 1.05\nsold\\u{1b}');
});
