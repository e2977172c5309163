import { parse } from 'cookie';
import type { Request, Response } from 'express';
import type { Settings } from '../settings.js';

const COOKIES = {
  session: { sameSite: 'strict' },
  // It has to come back with the provider's redirect.
  oidc: { sameSite: 'lax' },
} as const;

type Kind = keyof typeof COOKIES;

const isSecure = ({ publicUrl }: Settings): boolean => publicUrl?.protocol === 'https:';

/** The prefix binds a cookie to this very host, and needs HTTPS. */
const nameOf = (kind: Kind, settings: Settings): string => `${isSecure(settings) ? '__Host-' : ''}gavel_${kind}`;

export function readCookie(request: Request, kind: Kind, settings: Settings): string | undefined {
  return parse(request.headers.cookie ?? '')[nameOf(kind, settings)];
}

/** An age of 0 removes it. */
export function setCookie(response: Response, kind: Kind, settings: Settings, value: string, maxAgeMs: number): void {
  response.cookie(nameOf(kind, settings), value, {
    ...COOKIES[kind],
    httpOnly: true,
    secure: isSecure(settings),
    maxAge: maxAgeMs,
  });
}
