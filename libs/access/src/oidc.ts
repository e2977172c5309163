import * as client from 'openid-client';
import type { Identity } from './sign-in.js';

export interface OidcSettings {
  readonly issuer: string;
  readonly clientId: string;
  readonly clientSecret: string;
}

const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

/** The authorization code flow, with PKCE, state and a nonce. */
export class Oidc {
  private configuration: client.Configuration | null = null;

  constructor(private readonly settings: OidcSettings) {}

  /** Where to send the browser, and what it must bring back in a cookie. */
  async begin(redirectUri: string): Promise<{ url: string; checks: string }> {
    const [verifier, state, nonce] = [client.randomPKCECodeVerifier(), client.randomState(), client.randomNonce()];
    const url = client.buildAuthorizationUrl(await this.discovered(), {
      redirect_uri: redirectUri,
      scope: 'openid email',
      state,
      nonce,
      code_challenge: await client.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    });
    return { url: url.href, checks: [verifier, state, nonce].join('.') };
  }

  async finish(callback: URL, checks: string): Promise<Identity> {
    const [pkceCodeVerifier = '', expectedState = '', expectedNonce = ''] = checks.split('.');
    const configuration = await this.discovered();
    const tokens = await client.authorizationCodeGrant(configuration, callback, {
      pkceCodeVerifier,
      expectedState,
      expectedNonce,
      idTokenExpected: true,
    });
    const claims = tokens.claims() as client.IDToken;
    const { email, email_verified: verified } =
      'email' in claims ? claims : await client.fetchUserInfo(configuration, tokens.access_token, claims.sub);
    return {
      subject: `${claims.iss} ${claims.sub}`,
      verifiedEmail: typeof email === 'string' && verified === true ? email : null,
    };
  }

  /** At the first sign-in rather than at start-up, so that a provider that is down stops nothing else. */
  private async discovered(): Promise<client.Configuration> {
    const { issuer, clientId, clientSecret } = this.settings;
    const url = new URL(issuer);
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- marked so only to stand out; it is for this machine alone
    const execute = LOOPBACK.includes(url.hostname) ? [client.allowInsecureRequests] : [];
    return (this.configuration ??= await client.discovery(
      url,
      clientId,
      undefined,
      client.ClientSecretBasic(clientSecret),
      { execute },
    ));
  }
}
