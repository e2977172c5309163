import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { actor, closeStores, newStore, person, sql } from '#test/database';
import {
  addUser,
  Callers,
  changeUser,
  createLink,
  createToken,
  listTokens,
  listUsers,
  revokeToken,
  signInByLink,
} from './index.js';

let store;

beforeAll(async () => {
  store = await newStore();
});
afterAll(closeStores);

const session = (user) => ({ user, as: null, via: 'session' }) as const;
const userNamed = async (name) => (await listUsers(store)).find((user) => user.name === name)!;
const working = async (prefix) =>
  (await listTokens(store)).flatMap(({ name, state }) => (state === 'good' && name.startsWith(prefix) ? name : []));

/** The actor of a new token, as a request with it has. */
async function token(name, maker) {
  const made = await createToken(store, { name, roles: ['supervisor', 'admin'] }, maker);
  return (await new Callers(store).find('token', made.token))!.actor;
}

describe('disabling a user', () => {
  it('shows and revokes the tokens that they made, that have their name, or that descend from those', async () => {
    await addUser(store, 'leaver', ['analyst']);
    const revoked = await token('leaver-old', session('leaver'));
    await token('leaver-grandchild', await token('leaver-child', revoked));
    await revokeToken(store, revoked.token!);
    await token('leaver-by-command', { ...actor, as: 'Leaver' });
    await token('leaver-by-namesake', await token('Leaver', actor));
    // A colleague's token has the same name as one of theirs.
    await token('leaver-not-theirs', await token('leaver-child', session('colleague')));

    const { tokens } = await userNamed('leaver');
    expect(tokens.map(({ name, tie }) => `${name} ${tie}`).reverse()).toEqual([
      'leaver-child descended',
      'leaver-grandchild descended',
      'leaver-by-command made',
      'Leaver named',
      'leaver-by-namesake descended',
    ]);
    expect(await changeUser(store, 'leaver', { disabled: true }, actor)).toEqual(tokens);
    expect([await working('leaver'), await working('Leaver')]).toEqual([['leaver-not-theirs', 'leaver-child'], []]);
    expect(await store.audit.list(1, null)).toMatchObject([
      { action: "revoke a disabled user's tokens", subject: { user: 'leaver', tokens: { length: 5 } } },
    ]);
  });

  it('keeps their tokens if told to, until they are disabled again, but never the links that they made', async () => {
    for (const name of ['keeper', 'invited', 'by-token', 'untouched']) await addUser(store, name, ['analyst']);
    const links = [
      await createLink(store, 'keeper', actor),
      await createLink(store, 'invited', session('keeper')),
      await createLink(store, 'by-token', await token('keeper-feed', session('keeper'))),
      await createLink(store, 'untouched', actor),
    ];
    await expect(changeUser(store, 'keeper', { keepTokens: true }, actor)).rejects.toThrow('goes with');
    await changeUser(store, 'keeper', { disabled: true, keepTokens: true }, actor);
    await changeUser(store, 'keeper', { roles: ['supervisor'] }, actor);
    expect(await userNamed('keeper')).toMatchObject({ disabled: true, tokens: [{ name: 'keeper-feed' }] });
    await expect(createLink(store, 'keeper', actor)).rejects.toThrow('keeper is disabled');
    await changeUser(store, 'keeper', { disabled: true }, actor);
    await changeUser(store, 'keeper', { disabled: false }, actor);
    expect(await working('keeper')).toEqual([]);
    const signedIn = await Promise.all(links.map((link) => signInByLink(store, link)));
    expect(signedIn.map((one) => one?.name)).toEqual([undefined, undefined, undefined, 'untouched']);
  });

  it("follows older rows, which name a token's maker by name alone, to the tokens that then had the name", async () => {
    await addUser(store, 'veteran', ['analyst']);
    const [theirs, byName] = [await token('script', session('veteran')), { user: 'script', as: null, via: 'token' }];
    const then = await token('veteran-then', byName);
    await sql(
      store.url,
      "UPDATE credentials SET created_at = now() - interval '2 days', revoked_at = CASE id WHEN $1 THEN now() - interval '1 day' END WHERE id IN ($1, $2)",
      [theirs.token, then.token],
    );
    await token('script', session('colleague'));
    await token('veteran-since', byName);
    await changeUser(store, 'veteran', { disabled: true }, actor);
    expect(await working('veteran')).toEqual(['veteran-since']);
  });

  it('leaves no new secret to a request of theirs that was already under way', async () => {
    for (const name of ['hasty', 'bystander']) await addUser(store, name, ['analyst']);
    const theirs = await token('hasty-script', session('hasty'));
    await changeUser(store, 'hasty', { disabled: true }, actor);
    for (const maker of [session('hasty'), theirs]) {
      await expect(token('hasty-late', maker)).rejects.toThrow('Your access has ended');
      await expect(createLink(store, 'bystander', maker)).rejects.toThrow('Your access has ended');
    }
  });

  it('revokes nothing if it is refused', async () => {
    await addUser(store, 'sole', ['admin']);
    await token('sole-script', session('sole'));
    await expect(changeUser(store, 'sole', { disabled: true }, actor)).rejects.toThrow('last admin');
    expect(await userNamed('sole')).toMatchObject({ version: 0, tokens: [{ name: 'sole-script' }] });
  });
});

it('refuses a change to a user who has changed since they were read, and says who changed what', async () => {
  await addUser(store, 'edited', ['analyst']);
  const { version: seen } = await userNamed('edited');
  await changeUser(store, 'edited', { disabled: true, seen }, person('first'));
  await changeUser(store, 'edited', { roles: ['supervisor'] }, person('second'));
  await expect(changeUser(store, 'edited', { roles: ['analyst'], disabled: false, seen }, actor)).rejects.toThrow(
    'The user edited is at version 2, not 0 (disabled, by first; then roles set to supervisor, by second).',
  );
  expect(await userNamed('edited')).toMatchObject({ disabled: true, roles: ['supervisor'], version: 2 });
  const edits = [{ disabled: false }, { roles: ['analyst'] as const }];
  const outcomes = await Promise.allSettled(
    edits.map((one) => changeUser(store, 'edited', { ...one, seen: 2 }, actor)),
  );
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
});

it('takes an address with an apostrophe, and gives no link once its user is disabled', async () => {
  await addUser(store, "O'Clock@example.com", ['analyst']);
  const link = await createLink(store, "o'clock@example.com", actor);
  expect(await signInByLink(store, link)).toMatchObject({ name: "o'clock@example.com" });
  await changeUser(store, "o'clock@example.com", { disabled: true }, actor);
  await expect(createLink(store, "o'clock@example.com", actor)).rejects.toThrow(
    'is disabled, so a link would not work',
  );
  await expect(addUser(store, 'two words', ['analyst'])).rejects.toThrow("cannot be a user's name");
});
