import { expect, it } from '@jest/globals';
import { z } from 'zod';
import { checked } from './checking.js';
import { count, name, root } from './fields.js';
import { problemOf } from './problems.js';

const BODY = z.strictObject({
  class: root,
  roles: z
    .array(z.enum(['analyst', 'supervisor', 'admin']))
    .min(1)
    .optional(),
  owner: name.optional(),
  id: count.optional(),
});

function refusalOf(given) {
  try {
    return checked(BODY, given);
  } catch (error) {
    return problemOf(error).detail;
  }
}

it.each([
  [{ class: undefined }, 'class must be given.'],
  [{ roles: [] }, 'roles must have at least 1 item.'],
  [{ roles: ['boss'] }, 'roles.0 must be analyst, supervisor or admin, and not "boss".'],
  [{ owner: '', id: 'x' }, 'owner must not be blank. id must be a number.'],
  [{ owner: 'x'.repeat(257) }, 'owner must have at most 256 characters.'],
  [{ owner: '\0' }, 'owner: must not hold a NUL'],
  [{ id: '1.5' }, 'id must be a whole number.'],
  [{ id: '0' }, 'id must be at least 1.'],
  [{ stauts: 1, onwer: 2 }, 'This request takes no "stauts" or "onwer".'],
])('says what is wrong with %j', (fields, detail) => expect(refusalOf({ class: 'XYZ', ...fields })).toBe(detail));

it('says what is wrong with a whole body', () => expect(refusalOf([])).toBe('The body must be an object.'));
