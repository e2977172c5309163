import { expect, it } from '@jest/globals';
import { protectionOf } from './mail.js';

it.each([
  ['mail.example.test', true],
  ['127.example.test', true],
  ['127.0.0.1', false],
  ['localhost', false],
])('a login at %s needs TLS and a good certificate: %s', (host, isNeeded) => {
  expect(protectionOf({ host, ca: null, login: { user: 'u', pass: 'p' } } as any)).toEqual({
    requireTLS: isNeeded,
    tls: { rejectUnauthorized: isNeeded },
  });
});
