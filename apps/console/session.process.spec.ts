import { afterAll, afterEach, beforeAll, describe, expect, it, jest } from '@jest/globals';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { parse } from 'csv-parse/sync';
import Provider from 'oidc-provider';
import { addUser } from '#access';
import { browserPath, drawn, launchBrowser, newPage, seriousFaults } from '#test/browser';
import { gaming, monthFile, scenes } from '#test/conduct';
import { follow, PASSWORD, press, see, signedIn } from '#test/console';
import { closeStores, newStore, replay, sql } from '#test/database';
import { serve, stopServers } from '#test/server';
import { until } from '#test/until';

const CLIENT = { client_id: 'gavel', client_secret: 'the secret of a test client' };
const GROUP = 'A_GROUP_WITH_A_VERY_LONG_NAME_THAT_HAS_NO_SPACE_IN_IT';

(browserPath ? describe : describe.skip)('working in the console (needs the chromium package)', () => {
  const providerServer = createServer();
  let browser, server, api, flagPath, page;
  /** Whom the provider takes the next visitor for. */
  let visitor;

  /** It asks nothing, since its own pages load a font from outside. */
  function startProvider(issuer) {
    const provider = new Provider(issuer, {
      clients: [{ ...CLIENT, redirect_uris: [`${server.url}/v1/sign-in/oidc/callback`] }],
      claims: { email: ['email', 'email_verified'] },
      features: { devInteractions: { enabled: false } },
      findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, email: sub, email_verified: true }) }),
    });
    const answer = provider.callback();
    providerServer.on('request', async (request, response) => {
      if (!request.url!.startsWith('/interaction/')) return answer(request, response);
      const grant = new provider.Grant({ accountId: visitor, clientId: CLIENT.client_id });
      grant.addOIDCScope('openid email');
      const result = { login: { accountId: visitor }, consent: { grantId: await grant.save() } };
      return provider.interactionFinished(request, response, result);
    });
  }

  async function byProvider(at, name) {
    visitor = name;
    await at.context().clearCookies();
    await follow(at, 'Sign in with your organisation');
  }

  async function endSession(name) {
    for (const disabled of [true, false])
      await api.ok('PATCH', `/v1/users/${name}`, { disabled, keepTokens: disabled || undefined });
  }

  const notes = async () => (await api.get(`/v1${flagPath}`)).history.map(({ note }) => note);
  const comment = (at) => at.getByLabel('Comment', { exact: true });

  beforeAll(async () => {
    // The provider warns of each default that is only for development.
    for (const level of ['warn', 'info'] as const) jest.spyOn(console, level).mockImplementation(() => undefined);
    await once(providerServer.listen(0, '127.0.0.1'), 'listening');
    const issuer = `http://127.0.0.1:${(providerServer.address() as any).port}`;
    const store = await newStore();
    await replay(store, monthFile(scenes(45, gaming(GROUP)), '2006-02'));
    const env = {
      GAVEL_OIDC_ISSUER: issuer,
      GAVEL_OIDC_CLIENT_ID: 'gavel',
      GAVEL_OIDC_CLIENT_SECRET: CLIENT.client_secret,
    };
    [server, browser] = await Promise.all([serve({ store, env }), launchBrowser()]);
    startProvider(issuer);
    api = await server.as(['supervisor', 'admin']);
    flagPath = `/flags/${(await api.get('/v1/flags'))[0].id}`;
    await api.ok('POST', `/v1${flagPath}/reviews`, { action: 'start' });
    page = await signedIn(browser, server, 'analyst', ['analyst']);
  });
  afterEach(() => expect(page.faults).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    providerServer.close().closeAllConnections();
    await stopServers().then(closeStores);
  });

  it('keeps a reason through Escape, a click outside and the end of the session, and then sends it', async () => {
    const [dialog, reason] = [page.getByRole('dialog'), page.getByRole('dialog').getByRole('textbox')];
    await page.goto(flagPath);
    await press(page, 'Dismiss');
    await reason.fill('a hedge');
    for (const leave of [() => page.keyboard.press('Escape'), () => page.mouse.click(5, 700)]) {
      await leave();
      await dialog.waitFor({ state: 'detached' });
      await press(page, 'Dismiss');
      await until(async () => (await reason.inputValue()) === 'a hedge');
    }

    await endSession('analyst');
    await press(dialog, 'Dismiss');
    await see(page, 'What you typed was not sent');
    expect(await page.content()).not.toMatch(new RegExp(`${GROUP}|a hedge`));
    await api.ok('POST', `/v1${flagPath}/reviews`, { action: 'comment', note: 'meanwhile' });
    await page.getByLabel('Name').fill('analyst');
    await page.getByLabel('Password').fill('not the password');
    await page.keyboard.press('Enter');
    await see(page, 'do not match');
    await page.getByLabel('Password').fill(PASSWORD);
    await page.keyboard.press('Enter');

    // The reason was written before the colleague's comment, and a double click must not get past that refusal.
    await dialog.getByRole('button', { name: 'Dismiss' }).dblclick();
    await see(dialog, 'by supervisor-admin');
    expect(await notes()).not.toContain('a hedge');
    await press(dialog, 'Dismiss');
    await dialog.waitFor({ state: 'detached' });
    expect((await notes()).at(-1)).toBe('a hedge');
    expect(await page.evaluate('JSON.stringify(sessionStorage)')).not.toMatch(/a hedge|password/);
  });

  it('comes back from the provider to the same page and text, and shows another user neither', async () => {
    const [first, second] = ['first@example.com', 'second@example.com'];
    for (const name of [first, second]) await addUser(server.store, name, ['analyst']);
    const own = await newPage(browser, server.url);
    await own.goto(`${flagPath}?from=mail`);
    await byProvider(own, 'stranger@example.com');
    await see(own, 'did not work');
    await byProvider(own, first);
    await comment(own).fill('asked the firm');
    expect(own.url()).toBe(`${server.url}${flagPath}?from=mail`);

    await drawn(own);
    await endSession(first);
    await press(own, 'Add comment');
    await see(own, 'Your session has ended');
    await byProvider(own, first);
    await press(own, 'Add comment');
    await see(own.getByRole('list', { name: 'History' }), 'asked the firm');

    await comment(own).fill('a private doubt');
    await drawn(own);
    await endSession(first);
    // As when the tab is looked at again, with nothing pressed.
    await own.evaluate('dispatchEvent(new Event("visibilitychange"))');
    await see(own, 'Your session has ended');
    await byProvider(own, second);
    await own.waitForURL('**/months/2006-02');
    expect(await own.evaluate('JSON.stringify(sessionStorage)')).not.toContain('doubt');
    await own.goto(`${flagPath}?from=mail`);
    expect(await comment(own).inputValue()).toBe('');

    // Yet another user signs in, in another tab.
    await comment(own).fill('a second doubt');
    await own.context().addCookies(await page.context().cookies());
    await own.evaluate('dispatchEvent(new Event("visibilitychange"))');
    await own.waitForURL('**/months/2006-02');
    expect(await own.evaluate('JSON.stringify(sessionStorage)')).not.toContain('doubt');
    await own.context().close();
  });

  it('sends a form once, however fast it is pressed twice', async () => {
    const reviews = async () =>
      (await sql(server.store.url, "SELECT FROM audit_log WHERE action = 'review a flag'")).length;
    const before = await reviews();
    await page.goto(flagPath);
    await comment(page).fill('only once');
    await page.getByRole('button', { name: 'Add comment' }).evaluate((button) => [button.click(), button.click()]);
    await see(page.getByRole('list', { name: 'History' }), 'only once');
    await drawn(page);
    expect([(await reviews()) - before, await comment(page).inputValue()]).toEqual([1, '']);
  });

  it('shows just the filters that apply, after Back, a link, or an address that names no choice', async () => {
    const root = page.getByLabel('Class', { exact: true });
    const shows = (value) => until(async () => (await root.inputValue()) === value);
    await page.goto('/flags?owner=departed');
    expect(await page.getByLabel('Owner').inputValue()).toBe('departed');
    await root.fill('ABC');
    await follow(page, 'Flags');
    await shows('');
    await see(page, '1–1 of 1');
    await page.goBack();
    await shows('ABC');
    await see(page, 'No flag matches');
  });

  it('pages both ways, returns to its place after a reload, and exports the whole list or says why not', async () => {
    await page.setViewportSize({ width: 768, height: 500 });
    await page.goto('/auctions?class=XYZ');
    for (const [button, range] of [
      ['Next', '21–40'],
      ['Next', '41–45'],
      ['Previous', '21–40'],
    ]) {
      await press(page, `${button} page`);
      await see(page, range);
    }
    const link = page.getByRole('row').last().getByRole('link').first();
    await link.focus();
    await drawn(page);
    const place = await page.evaluate('scrollY');
    expect(place).toBeGreaterThan(0);
    await page.keyboard.press('Enter');
    await page.waitForURL('**/auction?*');
    await page.reload();
    await page.goBack();
    await see(page, '21–40');
    await until(async () => (await page.evaluate('scrollY')) === place);

    const saved: any[] = [];
    page.on('download', (download) => saved.push(download));
    await page.route(/format=csv/, (route) => route.continue({ url: `${route.request().url()}&from=never` }), {
      times: 1,
    });
    await follow(page, 'Export CSV');
    await see(page.getByRole('alert'), 'ISO 8601');
    await follow(page, 'Export CSV');
    await until(() => saved.length > 0);
    expect(saved.map((one) => one.suggestedFilename())).toEqual(['auctions.csv']);
    const rows = parse<any>(readFileSync(await saved[0].path()), { columns: true });
    expect(rows.map(({ ref }) => ref)).toEqual((await api.get('/v1/auctions')).map(({ ref }) => ref));
  });

  it('scrolls a wide table inside its section at 768 pixels, by keyboard too', async () => {
    await page.setViewportSize({ width: 768, height: 768 });
    await page.goto('/flags');
    const table = page.getByRole('group', { name: 'A table that scrolls sideways' });
    await table.press('ArrowRight');
    await until(() => table.evaluate(({ scrollLeft }) => scrollLeft > 0));
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(768);
    expect(await seriousFaults(page, ['scrollable-region-focusable'])).toEqual([]);
  });

  it('asks for an id of two dots by that very id', async () => {
    await page.goto('/auction?class=XYZ&day=2006-02-01&id=..');
    await see(page.getByRole('alert'), 'XYZ/2006-02-01/..');
  });
});
