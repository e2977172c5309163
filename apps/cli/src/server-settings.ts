import { InputError } from '#base';
import type { Settings } from '../../api/src/index.js';
import { exchangeTime, variable, wholeNumber } from './environment.js';

export interface ServeOptions {
  readonly host: string;
  readonly port: number;
  readonly worker: boolean;
  readonly live: boolean;
}

export const USUAL_LIMITS = { requestsASecond: 5000, mostUploadMb: 20_480 };

const OIDC = ['GAVEL_OIDC_ISSUER', 'GAVEL_OIDC_CLIENT_ID', 'GAVEL_OIDC_CLIENT_SECRET'];

export function serverSettings({ host, port, worker, live }: ServeOptions): Settings {
  return {
    host,
    port,
    worker,
    live,
    time: exchangeTime(),
    publicUrl: publicUrl(),
    oidc: oidc(),
    logsRequests: true,
    proxies: wholeNumber('GAVEL_PROXIES', 0, 0),
    requestsASecond: wholeNumber('GAVEL_RATE_LIMIT', USUAL_LIMITS.requestsASecond),
    mostUploadMb: wholeNumber('GAVEL_MAX_UPLOAD_MB', USUAL_LIMITS.mostUploadMb),
  };
}

export function publicUrl(): URL | null {
  const text = variable('GAVEL_PUBLIC_URL');
  if (text === null) return null;
  if (/^https?:\/\/[^/@?#]+\/?$/.test(text) && URL.canParse(text)) return new URL(text);
  throw new InputError('GAVEL_PUBLIC_URL must be a scheme and a host with no path, like https://gavel.example.com');
}

function oidc(): Settings['oidc'] {
  const [issuer, clientId, clientSecret] = OIDC.map(variable);
  if (issuer && clientId && clientSecret && URL.canParse(issuer)) return { issuer, clientId, clientSecret };
  if (issuer ?? clientId ?? clientSecret)
    throw new InputError(`OpenID Connect needs all of ${OIDC.join(', ')}, the first a URL`);
  return null;
}
