import { afterEach, expect, it, jest } from '@jest/globals';
import { alertSettings } from './alert-settings.js';

afterEach(() => jest.restoreAllMocks());

const GOOD = {
  GAVEL_PUBLIC_URL: 'https://gavel.example.test',
  GAVEL_SMTP_URL: 'smtps://me%40example.test:hunter2%2F@Mail.example.test',
  GAVEL_MAIL_FROM: 'gavel@example.test',
  GAVEL_MAIL_TO: "Team@example.test, o'neil@example.test,team@example.test",
  GAVEL_WEBHOOK_URL: 'https://hooks.example.test/hunter2',
};

function under(variables) {
  jest.replaceProperty(process, 'env', variables);
  return alertSettings();
}

it('is off unless a mail server or a webhook is set', () => {
  expect(under({ GAVEL_PUBLIC_URL: GOOD.GAVEL_PUBLIC_URL, GAVEL_SMTP_URL: '' })).toBeNull();
  expect(under(GOOD)).toMatchObject({
    dueDays: 3,
    mail: {
      ...{ host: 'mail.example.test', port: 465, secure: true, login: { user: 'me@example.test', pass: 'hunter2/' } },
      team: ['team@example.test', "o'neil@example.test"],
    },
  });
  expect(under({ ...GOOD, GAVEL_SMTP_URL: 'smtp://[::1]' })?.mail).toMatchObject({
    host: '::1',
    port: 587,
    login: null,
  });
});

it.each([
  ['GAVEL_PUBLIC_URL', ''],
  ['GAVEL_SMTP_URL', ''],
  ['GAVEL_SMTP_URL', 'me:hunter2@mail.example.test'],
  ['GAVEL_SMTP_URL', 'smtp://me:hunter2@mail.example.test?ignoreTLS=true'],
  ['GAVEL_SMTP_URL', 'smtp://me:hunter2/x@mail.example.test'],
  ['GAVEL_SMTP_URL', 'smtp://me:hunter2%@mail.example.test'],
  ['GAVEL_SMTP_URL', 'smtp://hunter2@mail.example.test'],
  ['GAVEL_SMTP_CA', 'hunter2.pem'],
  ['GAVEL_MAIL_FROM', ''],
  ['GAVEL_MAIL_FROM', 'gavel@example.test\r\nBcc: hunter2@example.test'],
  ['GAVEL_MAIL_TO', 'a@example.test; b@example.test'],
  ['GAVEL_MAIL_TO', ''],
  ['GAVEL_MAIL_DOMAINS', '*'],
  ['GAVEL_WEBHOOK_URL', 'http://hooks.example.test/hunter2'],
  ['GAVEL_WEBHOOK_URL', 'https://me:hunter2@hooks.example.test'],
  ['GAVEL_WEBHOOK_URL', 'hunter2'],
  ['GAVEL_WEBHOOK_SECRET', 'hunter2'],
  ['GAVEL_ALERT_DUE_DAYS', '-1'],
  ['GAVEL_ALERT_DUE_DAYS', '366'],
])('refuses %s=%j by name, and does not repeat it', (name, value) => {
  const read = () => under({ ...GOOD, [name]: value });
  expect(read).toThrow(name);
  expect(read).not.toThrow('hunter2');
});
