import { describe, expect, it } from '@jest/globals';
import { fixLog, OPTION } from '#test/fix-lines';
import { CALL } from '#test/flows';
import { problemsIn, shownIn, warningsIn } from '#test/reading';
import { parseMapping } from '../index.js';

const WEEKLY = CALL.replace('XYZ', 'XYZW');
const order = (id, option) => `BRK> D 11=${id}|${option}|54=1|38=10|40=2|44=1.10|204=0`;
const mapped = (text) => ({ mappings: [parseMapping(text)] });

describe('a halt in a log', () => {
  it('is read once, however many sessions are told, and the opening of a day ends nothing', async () => {
    const steps = ['BRK< f 55=XYZ|326=17', `BRK< f ${OPTION}|326=2`, `MMA< f ${OPTION}|326=2`, 'BRK< f 55=XYZ|326=3'];
    expect((await shownIn(fixLog(...steps))).map(({ type, class: root, series }) => [type, series ?? root])).toEqual([
      ['halt', CALL],
      ['resume', 'XYZ'],
    ]);
  });

  it.each([['BRK< h 336=1|340=1'], ['BRK< f 55=XYZ|167=CS|326=2']])(
    'that names no class is told of: %s',
    async (step) => {
      expect(await warningsIn(fixLog(order('o', OPTION), step))).toEqual([expect.stringContaining('add a halt')]);
    },
  );
});

describe("the initiator's elections", () => {
  const cross = (terms) =>
    fixLog(
      `INI> s 548=X|549=1|550=1|552=2|54=2|11=c|38=10|528=P|54=1|11=a|38=10|528=A|${OPTION}|40=2|44=1.10|${terms}`,
    );

  it.each([
    ['9040=2|9044=1.07', { autoMatch: true, autoMatchLimit: '1.07' }],
    ['9040=1', { autoMatch: true }],
    ['9040=0|9849=Y', { stopPrice: '1.10', lastPriority: true }],
  ])('are read from %s', async (terms, wanted) => {
    expect(await shownIn(cross(terms))).toMatchObject([{ type: 'aim', ...wanted }]);
  });

  it.each([
    ['9040=2', /9044/],
    ['9040=1|9849=Y', /lastPriority|9849/],
  ])('are refused in %s', async (terms, problem) => {
    expect(await problemsIn(cross(terms))).toEqual([expect.stringMatching(problem)]);
  });
});

describe('a root that differs from its class', () => {
  const table = `ts,type,series,id,firm,side,qty\n2006-03-01T09:00:00,order,${WEEKLY},o,BRK,buy,1\n`;

  it.each<[string, string, any]>([
    ['a column', table.replace('\n', ',class\n').replace(/\n$/, ',XYZ\n'), {}],
    ["a table's mapping", table, mapped('classes: { XYZW: XYZ }')],
    ["a log's mapping", fixLog(order('o', `55=${WEEKLY}`)), mapped('classes: { XYZW: XYZ }')],
    ['the underlying in a log', fixLog(order('o', `55=XYZ|48=${WEEKLY}`)), {}],
  ])('is placed by %s', async (_, text, options) => {
    expect(await shownIn(text, options)).toMatchObject([{ class: 'XYZ', series: WEEKLY }]);
  });

  it('is told of if a file has it under two classes', async () => {
    const rows = [
      table.replace('\n', ',class\n').replace(/\n$/, ',XYZ'),
      table.split('\n')[1]!.replace(',o,', ',p,') + ',',
    ];
    expect(await warningsIn(rows.join('\n') + '\n')).toEqual([expect.stringContaining('two classes')]);
  });
});
