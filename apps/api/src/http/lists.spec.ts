import { describe, expect, it } from '@jest/globals';
import { z } from 'zod';
import { csvOfPages } from './list-csv.js';
import { everyPage, placedPage } from './lists.js';
import { LONGEST_EXPORT, pageFrom, pageOf, placeOf } from './paging.js';

const upTo = (length) => Array.from({ length }, (_, at) => at + 1);
const whole = (all) => async (paging) => pageFrom<number>(all, paging, (one) => one);
const keyset = (all, total?) => async (paging) => {
  const after = placeOf(paging, z.int()) ?? 0;
  const found = all.filter((one) => one > after).slice(0, paging.limit + 1);
  return pageOf(found, paging, (last) => last, total === undefined ? all.length : total);
};
const csv = async (items, columns?) =>
  String(
    await csvOfPages(
      everyPage(async () => ({ items, next: null, total: items.length })),
      columns,
    ),
  );

describe.each([
  ['read whole', whole],
  ['read by key', keyset],
])('a list that is %s', (_, listOf) => {
  it('gives the same pages backwards as forwards', async () => {
    const read = listOf(upTo(2500));
    const pages = [await placedPage(read, { limit: 600 })];
    while (pages.at(-1)!.next) pages.push(await placedPage(read, { limit: 600, cursor: pages.at(-1)!.next! }));
    expect(pages.flatMap(({ items }) => items)).toEqual(upTo(2500));
    expect(pages.map(({ offset, total }) => [offset, total])).toEqual(
      [0, 600, 1200, 1800, 2400].map((at) => [at, 2500]),
    );
    expect(pages[0]!.previous).toBeNull();
    for (const [at, { previous }] of pages.slice(1).entries())
      expect(await placedPage(read, { limit: 600, cursor: previous! })).toEqual(pages[at]);
  });

  it('keeps a page within its count when rows have left', async () => {
    const all = upTo(15);
    const { next } = await placedPage(listOf(all), { limit: 10 });
    const page = await placedPage(listOf(all.slice(4)), { limit: 10, cursor: next! });
    expect(page).toMatchObject({ items: all.slice(10), offset: 6, total: 11, previous: '.0' });
    expect(await placedPage(listOf(all), { limit: 10, cursor: '.40' })).toMatchObject({ items: [], previous: '.5' });
  });

  it('takes a cursor with no offset, as an earlier version gave', async () => {
    const read = listOf(upTo(9));
    const { next } = await read({ limit: 3 });
    expect((await placedPage(read, { limit: 3, cursor: next! })).items).toEqual([4, 5, 6]);
  });

  it.each(['x', 'x.3', '.', '.-1', '.100001'])('refuses the cursor %s', (cursor) =>
    expect(placedPage(listOf(upTo(9)), { limit: 3, cursor })).rejects.toThrow('not one that this list gave'),
  );

  it('is exported whole', async () => {
    expect(String(await csvOfPages(everyPage(listOf(upTo(2001)))))).toBe(`value\n${upTo(2001).join('\n')}\n`);
  });
});

describe('an export', () => {
  it('is refused at the first page of a list that is too long, or once an uncounted one proves so', async () => {
    const all = upTo(LONGEST_EXPORT + 1);
    await expect(everyPage(keyset(all)).next()).rejects.toThrow('at most 50,000 rows, and this list has 50,001');
    await expect(csvOfPages(everyPage(keyset(all, null)))).rejects.toThrow('at most 50,000 rows');
  });

  it('flattens fields, has those that only a later row has, and guards formulas', async () => {
    const items = [
      { id: 1, by: null, tags: ['a', 'b'], note: '=1+1' },
      { id: 2, by: { user: 'u', '=as': null }, tags: [{ a: 1 }], note: null, price: '-1.05' },
    ];
    expect(await csv(items)).toBe(`id,tags,note,by.user,by.=as,price\n1,a; b,'=1+1,,,\n2,"[{""a"":1}]",,u,,-1.05\n`);
  });

  it("has a route's own columns, even with no rows", async () => {
    const columns = { Id: ({ id }) => id, Firms: ({ firms }) => firms };
    expect(await csv([{ id: 1, firms: ['A', 'B'], other: 2 }, { id: 2 }], columns)).toBe('Id,Firms\n1,A; B\n2,\n');
    expect(await csv([], columns)).toBe('Id,Firms\n');
  });
});
