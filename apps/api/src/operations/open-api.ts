import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';

const ABOUT =
  "Options auctions, the AIM pilot report and Rule 4.1 surveillance. Prices are dollars as text, and times are ISO 8601 in the exchange's zone. " +
  'A list gives a Link to its next page. Errors are RFC 9457 problems.';

export class OpenApi {
  document: OpenAPIObject | null = null;
}

export function describeApi(app: INestApplication): OpenAPIObject {
  const { version } = createRequire(import.meta.url)('gavel/package.json') as { version: string };
  const base = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Gavel')
    .setDescription(ABOUT)
    .setVersion(version)
    .addSecurity('token', { type: 'http', scheme: 'bearer', description: 'From gavel token create' })
    .addSecurity('session', {
      type: 'apiKey',
      in: 'cookie',
      name: 'gavel_session',
      description: 'A change also needs X-CSRF-Token',
    })
    .build();
  const document = SwaggerModule.createDocument(app, base, {
    operationIdFactory: (controller, method) => `${controller.replace('Controller', '')}.${method}`,
  });
  // The build makes these from the types in shapes.ts.
  const schemas = JSON.parse(readFileSync(new URL('../shapes.json', import.meta.url), 'utf8')) as Record<
    string,
    object
  >;
  return { ...document, components: { ...document.components, schemas } };
}
