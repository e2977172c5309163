import { afterAll, expect, it } from '@jest/globals';
import { addUser, createLink, linkPath } from '#access';
import { listFlags } from '#surveillance';
import { browserPath, launchBrowser, newPage } from '#test/browser';
import { auction, monthFile, scenes } from '#test/conduct';
import { actor, closeStores, newStore, replay, sql } from '#test/database';
import { likeAuctions, widened } from '#test/ploys';
import { serve, stopServers } from '#test/server';

let browser;

afterAll(async () => {
  await browser?.close();
  await stopServers();
  await closeStores();
});

(browserPath ? it : it.skip)(
  "marks a flag's messages in a replay, whatever the auction's id (needs the chromium package)",
  async () => {
    const store = await newStore();
    const rows = [
      ...scenes(12, widened('MMA'), { apartMs: 200_000 }),
      ...likeAuctions(),
      auction(20_000_000, 0, { id: 'a/b' }),
    ];
    await replay(store, monthFile(rows.map((row) => (row.id === 'a3' ? { ...row, id: '..' } : row))));
    const [{ id }] = (await listFlags(store, { pattern: 'quote_manipulation' })) as any;
    const server = await serve({ store });
    browser = await launchBrowser();
    const page = await newPage(browser, server.url);
    await addUser(store, 'analyst', ['analyst']);
    await page.goto(linkPath(await createLink(store, 'analyst', actor)));
    for (const label of ['Password', 'The same again']) await page.getByLabel(label).fill('a long enough password');
    await page.keyboard.press('Enter');
    await page.getByRole('navigation').waitFor();

    await page.goto(`/auction?class=XYZ&day=2006-03-01&id=..&flag=${id}`);
    await page.getByRole('heading', { name: 'The book at -60.000 s' }).waitFor();
    const marked = page.getByRole('row').filter({ hasText: 'Flagged' }).getByRole('button');
    expect(await marked.allTextContents()).toEqual(['-60.000 s', '0.000 s', '35.000 s']);
    await page.getByRole('link', { name: 'Back to the flag' }).click();
    await page.waitForURL(`**/flags/${id}`);

    const analyst = await server.as('analyst');
    expect(await analyst.get('/v1/auctions/XYZ/2006-03-01/a%2Fb')).toMatchObject({ auction: 'a/b' });
    expect(
      await sql(
        store.url,
        `SELECT subject ->> 'id' AS id FROM audit_log WHERE subject ->> 'class' = 'XYZ' ORDER BY audit_log.id`,
      ),
    ).toEqual([{ id: '..' }, { id: 'a/b' }]);
    expect(page.faults).toEqual([]);
  },
);
