import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { browserPath, launchBrowser } from '#test/browser';
import { auction, monthFile } from '#test/conduct';
import { confirm, follow, press, see, signedIn } from '#test/console';
import { closeStores, newStore, replay } from '#test/database';
import { at, CALL, response } from '#test/flows';
import { gavel, succeed } from '#test/gavel';
import { serve, stopServers } from '#test/server';

(browserPath ? describe : describe.skip)('administration (needs the chromium package)', () => {
  let browser, server, api, page, dialog;

  beforeAll(async () => {
    const store = await newStore();
    const print = { ts: at(5000), type: 'recorded_trade', series: CALL, price: '1.14', qty: 20, buy: 'a1', sell: 'x' };
    await replay(store, monthFile([auction(1000, 1), response(1200, 'r', 'a1', 'MMA', '1.10', 20), print]));
    [browser, server] = await Promise.all([launchBrowser(), serve({ store })]);
    api = await server.as(['supervisor', 'admin']);
    page = await signedIn(browser, server, 'keeper', ['supervisor', 'admin']);
    dialog = page.getByRole('dialog');
  });
  afterAll(() => Promise.all([browser?.close(), stopServers().then(closeStores)]));

  it('adopts only the threshold that is both tested and in its box, and says from when', async () => {
    const [box, from] = [page.getByLabel('Try another leastInstances'), page.getByLabel('From the month')];
    await follow(page, 'Thresholds');
    await box.fill('2');
    await from.fill('all');
    await press(page, 'Back-test');
    await see(page, 'Back-test of leastInstances = 2, for every month');
    await box.fill('3');
    await page.getByRole('button', { name: 'Adopt', disabled: true }).waitFor();
    await from.fill('2099-01');
    await press(page, 'Back-test');
    await see(page, 'nothing was tested');
    await page.goBack();
    await see(page, 'Back-test of leastInstances = 2');
    expect([await box.inputValue(), await from.inputValue()]).toEqual(['2', 'all']);
    await page.goForward();
    await see(page, 'nothing was tested');
    await confirm(page, 'Adopt', 'Adopt', 'a private reason');
    await see(page, 'Adopted leastInstances = 3, from January 2099.');
    await page.getByRole('cell', { name: '5 5 before January 2099 3 from January 2099' }).waitFor();
    expect((await api.get('/v1/thresholds')).history).toMatchObject([
      { thresholds: { leastInstances: 3 }, from: '2099-01' },
    ]);
  });

  it('says when a detector is not saved, and from when one is adopted', async () => {
    const [path, query] = ['/v1/detectors/own_all', "SELECT firm, sent_at AS at, class, 'sent' AS what FROM orders"];
    await api.ok('POST', `${path}/versions`, { about: 'Every order', query });
    await api.finished(await api.ok('POST', `${path}/tests`, { version: 1 }));
    await page.goto('/detectors/own_all');
    for (const rule of ['4.2', '4.1']) await page.getByLabel('Rule').fill(rule);
    await press(page, 'Save as version 2');
    await see(page, 'so nothing was saved');
    await press(page, 'Adopt');
    await dialog.getByLabel('Reason').fill('agreed');
    await dialog.getByLabel('From the month').fill('All');
    await press(dialog, 'Adopt');
    await see(page, 'Version 1 for every month.');
    await dialog.waitFor({ state: 'detached' });
  });

  it('asks for a role in plain words, and takes back a link that no longer works', async () => {
    expect((await api.call('POST', '/v1/users', { name: 'x', roles: [] })).json.detail).toContain(
      'Choose at least one role.',
    );
    await follow(page, 'Users');
    await press(page, 'Add a user');
    await dialog.getByLabel('Name').fill("O'Clock@example.com");
    await dialog.getByRole('checkbox', { name: 'analyst' }).uncheck();
    await press(dialog, 'Add');
    await see(dialog, 'Choose at least one role.');
    await dialog.getByRole('checkbox', { name: 'analyst' }).check();
    await press(dialog, 'Add');
    await see(page, "Give this link to o'clock@example.com");
    await dialog.waitFor({ state: 'detached' });
    await press(page.getByRole('row', { name: /^o'clock/ }), 'Disable');
    await press(dialog, 'Disable');
    await page.getByText('Give this link').waitFor({ state: 'detached' });
    await dialog.waitFor({ state: 'detached' });
  });

  it('names who overpaid, and gives the units of a what-if', async () => {
    await follow(page, 'Reconciliation');
    await see(page, 'a1 (INI) lost $80 on the price. r (MMA) lost 20 contracts, worth $2,200.');
    await follow(page, 'What if');
    await page.getByLabel('Settings').fill('aimMinSize = 50');
    await press(page, 'Run it');
    await page.getByRole('row', { name: '1. Small orders entered into AIM 1 0 orders' }).waitFor();
  });

  it('logs a failed request, job and command once each, with no free text, and finds what it shows', async () => {
    const env = { DATABASE_URL: server.store.url };
    await api.call('POST', '/v1/flags/absent/reviews', { action: 'comment', note: 'a private note' });
    const job = await api.finished(await api.ok('POST', '/v1/months/2006-03/what-ifs', { set: {}, classes: ['NONE'] }));
    await gavel(['flag', 'absent'], env);
    await succeed(['case', 'open', 'a private title', '--origin', 'tip'], env);
    await api.ok('POST', '/v1/cases/C-1/attachments?name=private.txt', Buffer.from('a reply'));
    const { id } = await api.ok('POST', '/v1/tokens', { name: 'nightly', roles: ['feed'] });
    await api.ok('DELETE', `/v1/tokens/${id}`);
    const log = JSON.parse(await succeed(['audit-log', '--json'], env));
    expect(log.slice(2, 7).map(({ shown }) => [shown.what, shown.outcome, shown.subject])).toEqual([
      ['Attach files to a case', 'Allowed', 'id C-1, name (withheld)'],
      ['gavel case open', 'Allowed', '(withheld), origin (withheld)'],
      ['gavel flag', 'Failed', 'absent'],
      ['Run a month under other settings', 'Failed', `month 2006-03, classes NONE, job ${job.id}`],
      ['Review a flag', 'Failed', 'id absent, action comment, note (withheld)'],
    ]);
    expect(await api.get('/v1/audit?search=absent')).toHaveLength(2);
    await page.goto(`/audit?search=${encodeURIComponent(`Revoke a token Allowed token ${id}`)}`);
    await see(page, `token ${id} (nightly)`);
    expect([await page.getByRole('row').count(), page.faults]).toEqual([2, []]);
  });
});
