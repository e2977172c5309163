import { expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { compose } from '#test/compose';
import { projectFile } from '#test/files';

it('the compose file holds no secret, checks the health of each service, and publishes only the API on loopback', () => {
  const services = Object.entries<any>(compose.services);
  const secrets = services.flatMap(([, { environment }]) =>
    Object.entries(environment).filter(([name]) => /PASS|SECRET|AUTH|_URL/.test(name)),
  );
  expect(secrets.filter(([, value]) => !/\$\{\w+:(\?|-\})/.test(value as string))).toEqual([]);
  expect(services.filter(([, { healthcheck }]) => healthcheck).map(([name]) => name)).toEqual([
    'api',
    'worker',
    'postgres',
    'redis',
  ]);
  expect(services.flatMap(([, { ports = [] }]) => ports)).toEqual(['127.0.0.1:8674:8674']);
  expect(readFileSync(projectFile('Dockerfile'), 'utf8').split('FROM').at(-1)).toContain('USER node');
});
