import { afterAll, describe, expect, it } from '@jest/globals';
import { browserPath, drawn, launchBrowser, seriousFaults } from '#test/browser';
import { auction, monthFile, scenes } from '#test/conduct';
import { follow, press, see, signedIn } from '#test/console';
import { closeStores, newStore, replay, sql } from '#test/database';
import { at, CALL } from '#test/flows';
import { serve, stopServers } from '#test/server';

const ACCOUNT = '<img src=x onerror=alert(1)>/..';

(browserPath ? describe : describe.skip)('search in the console (needs the chromium package)', () => {
  let browser;
  afterAll(async () => {
    await browser?.close();
    await stopServers().then(closeStores);
  });

  it('leads from the box to an order, and on to its trade, series, account, firm and group', async () => {
    const store = await newStore();
    const declared = { ts: at(0), type: 'firm', firm: 'INI', group: 'BANK' };
    await replay(store, monthFile([declared, ...scenes(12, (ms, n) => auction(ms, n, { account: ACCOUNT }))]));
    const server = await serve({ store });
    browser = await launchBrowser();
    const page = await signedIn(browser, server, 'analyst', ['analyst']);
    const heading = (name) => page.getByRole('heading', { name, level: 1 }).waitFor();
    const section = (name) => page.locator('section', { has: page.getByRole('heading', { name, exact: true }) });

    await page.getByRole('search').getByRole('textbox').fill('A3');
    await page.keyboard.press('Enter');
    await page
      .getByRole('row', { name: /^Order/ })
      .getByRole('link')
      .click();
    await see(page, 'Bought 20 at 1.14 from INI (contra order)');
    await page.getByRole('link', { name: /^T-/ }).click();
    await heading(/^Trade T-/);
    await follow(page, CALL);
    await heading(`Series ${CALL}`);
    await follow(page, ACCOUNT);
    await see(page, 'for $27,360.00');
    await press(section('Trades'), 'Next page');
    await see(section('Trades'), '11–12 of 12');
    await see(section('Orders'), '1–10 of 12');
    await follow(page, 'INI');
    await heading('Firm INI');
    await follow(page, 'BANK');
    await see(section('Its firms'), 'INI');
    await see(section('Auctions'), '1–10 of 12');
    await drawn(page);
    expect(await seriousFaults(page)).toEqual([]);

    await page.goto('/group?name=ini');
    await see(page, 'It is in the group "BANK".');
    await page.goto('/group');
    await heading('Groups');
    expect(page.faults).toEqual([]);
    const entries = await sql(store.url, 'SELECT action, subject FROM audit_log');
    expect(JSON.stringify(entries)).not.toContain('<img');
    const read = entries.map(({ action }) => action);
    expect(read).toEqual(
      expect.arrayContaining(['search the record', 'read an order', 'read an account', 'list trades']),
    );
  });
});
