import { Log } from '#jobs';
import { Body, Controller, HttpException, Inject, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import {
  Accounts,
  changePassword,
  csrfTokenOf,
  LEAST_PASSWORD,
  Oidc,
  SESSION_HOURS,
  signInByLink,
  signInByPassword,
  signInByProvider,
  SignInRefusal,
  signOut,
  type SignedIn,
} from '#access';
import { NotFoundError, ROLES, USER_ROLES, type Role } from '#base';
import { Store } from '#store';
import { readCookie, setCookie } from '../http/cookies.js';
import { name } from '../http/fields.js';
import { Limit } from '../http/limits.js';
import { Route, type Call } from '../http/route.js';
import { Settings } from '../settings.js';

export interface SignInWays {
  /** Whether OpenID Connect is set up. */
  readonly provider: boolean;
  readonly leastPassword: number;
}

export interface Me {
  readonly name: string;
  readonly roles: readonly Role[];
  readonly firm: string | null;
  readonly timeZone: string;
  /** Some of the record is made-up data. */
  readonly synthetic: boolean;
  /** For a session: to be sent as X-CSRF-Token with every change. */
  readonly csrfToken: string | null;
}

const QUARTER_HOUR = 900;
const CALLBACK = '/v1/sign-in/oidc/callback';
const REFUSED = '/?refused';

const secret = z.string().max(256);
const BY_PASSWORD = z.strictObject({ name, password: secret });
const BY_LINK = z.strictObject({ link: secret, password: secret.optional().describe('A password to set') });
const NEW_PASSWORD = z.strictObject({ current: secret, password: secret });

@ApiTags('Signing in')
@Controller()
export class SignInController {
  private readonly oidc: Oidc | null;
  private readonly byName = new Limit(
    5,
    QUARTER_HOUR,
    'Too many wrong passwords for this name. Wait a quarter of an hour.',
  );
  private readonly byAddress = new Limit(
    30,
    QUARTER_HOUR,
    'Too many failed sign-ins from this address. Wait a quarter of an hour.',
  );

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Settings) private readonly settings: Settings,
    @Inject(Log) private readonly log: Log,
  ) {
    this.oidc = settings.oidc && new Oidc(settings.oidc);
  }

  @Route('GET /v1/sign-in', { summary: 'List the ways to sign in', allow: 'anyone', returns: 'SignInWays' })
  ways(): SignInWays {
    return { provider: this.oidc !== null, leastPassword: LEAST_PASSWORD };
  }

  @Route('POST /v1/sign-in', { summary: 'Sign in with a password', allow: 'anyone', body: BY_PASSWORD })
  async byPassword(
    @Body() body: z.infer<typeof BY_PASSWORD>,
    @Req() call: Call,
    @Res({ passthrough: true }) response: Response,
  ): Promise<void> {
    const key = body.name.trim().toLowerCase();
    await this.byName.spend(key, response);
    // What was typed as a name may be a password, so only a real user's is kept.
    const user = (await Accounts.of(this.store).user({ name: key }))?.name;
    const isIn = await this.attempt(
      call,
      response,
      'a password',
      () => signInByPassword(this.store, body.name, body.password),
      user,
    );
    if (!isIn) throw new HttpException('That name and password do not match.', 401);
    await this.byName.refund(key);
  }

  @Route('POST /v1/sign-in/link', { summary: 'Sign in with a one-time link', allow: 'anyone', body: BY_LINK })
  async byLink(
    @Body() body: z.infer<typeof BY_LINK>,
    @Req() call: Call,
    @Res({ passthrough: true }) response: Response,
  ): Promise<void> {
    const isIn = await this.attempt(call, response, 'a link', () => signInByLink(this.store, body.link, body.password));
    if (!isIn) throw new HttpException('That link has been used, or has expired. Ask an admin for another.', 401);
  }

  @Route('GET /v1/sign-in/oidc', { summary: 'Go to the OpenID Connect provider', allow: 'anyone', status: 303 })
  async toProvider(@Req() call: Call, @Res() response: Response): Promise<void> {
    const begun = await this.provider().begin(this.urlOf(call, CALLBACK).href).catch(this.logRefusal);
    if (begun) setCookie(response, 'oidc', this.settings, begun.checks, QUARTER_HOUR * 1000);
    response.redirect(303, begun?.url ?? REFUSED);
  }

  @Route(`GET ${CALLBACK}`, {
    summary: 'Come back from the provider',
    allow: 'anyone',
    input: z.looseObject({}),
    status: 303,
  })
  async fromProvider(@Req() call: Call, @Res() response: Response): Promise<void> {
    const [provider, checks] = [this.provider(), readCookie(call, 'oidc', this.settings)];
    setCookie(response, 'oidc', this.settings, '', 0);
    const isIn = await this.attempt(call, response, 'the provider', () =>
      provider
        .finish(this.urlOf(call, call.originalUrl), checks)
        .then((identity) => signInByProvider(this.store, identity))
        .catch(this.logRefusal),
    );
    response.redirect(303, isIn ? '/' : REFUSED);
  }

  @Route('GET /v1/me', { summary: 'See who you are', allow: ROLES, returns: 'Me' })
  async me(@Req() { caller: { actor, roles, firm }, secret: own }: Call): Promise<Me> {
    const { zone } = await this.store.journal.time(this.settings.time);
    return {
      name: actor.user,
      roles,
      firm,
      timeZone: zone,
      synthetic: await this.store.journal.holdsSynthetic(),
      csrfToken: actor.via === 'session' ? csrfTokenOf(own) : null,
    };
  }

  @Route('PUT /v1/me/password', {
    summary: 'Change your password',
    description: 'It ends your other sessions.',
    allow: USER_ROLES,
    body: NEW_PASSWORD,
  })
  async password(
    @Body() body: z.infer<typeof NEW_PASSWORD>,
    @Req() { caller: { actor } }: Call,
    @Res({ passthrough: true }) response: Response,
  ): Promise<void> {
    if (actor.via !== 'session') throw new NotFoundError('A token has no password.');
    await this.byName.spend(actor.user, response);
    this.begin(response, await changePassword(this.store, actor.user, body.current, body.password));
    await this.byName.refund(actor.user);
  }

  @Route('POST /v1/sign-out', { summary: 'Sign out', allow: USER_ROLES })
  async signOut(@Req() { caller }: Call, @Res({ passthrough: true }) response: Response): Promise<void> {
    await signOut(this.store, caller.credentialId);
    setCookie(response, 'session', this.settings, '', 0);
  }

  private async attempt(
    call: Call,
    response: Response,
    by: string,
    signIn: () => Promise<SignedIn | null>,
    claimed: string = 'unknown',
  ): Promise<boolean> {
    const address = call.ip ?? '';
    await this.byAddress.spend(address, response);
    const session = await signIn();
    const actor = { user: session?.name ?? claimed, as: null, via: 'session' } as const;
    await this.store.audit.add({
      actor,
      action: 'sign in',
      subject: { by },
      outcome: session ? 'allowed' : 'refused',
      address,
    });
    if (!session) return false;
    await this.byAddress.refund(address);
    this.begin(response, session);
    return true;
  }

  private readonly logRefusal = (error: unknown): null => {
    if (!(error instanceof SignInRefusal)) throw error;
    this.log.lines.warn({ why: error.message }, 'a sign-in through the provider failed');
    return null;
  };

  private begin(response: Response, session: SignedIn): void {
    setCookie(response, 'session', this.settings, session.secret, SESSION_HOURS * 3_600_000);
  }

  private provider(): Oidc {
    if (!this.oidc) throw new NotFoundError('This server has no OpenID Connect provider.');
    return this.oidc;
  }

  /** Never from the Host header, which the caller chooses. */
  private urlOf({ socket }: Call, path: string): URL {
    return new URL(path, this.settings.publicUrl ?? `http://127.0.0.1:${socket.localPort ?? ''}`);
  }
}
