// Part of the build: the API's types become its OpenAPI schemas, and the document becomes the console's types.
import { writeFileSync } from 'node:fs';
import openapiTS, { astToString } from 'openapi-typescript';
import { createGenerator } from 'ts-json-schema-generator';

const generator = createGenerator({
  path: 'apps/api/src/shapes.ts',
  tsconfig: 'tsconfig.build.json',
  topRef: false,
  skipTypeCheck: true,
  jsDoc: 'extended',
});
const { properties, definitions } = generator.createSchema('Shapes');
// A later release may add a field, so none is ruled out.
const open = (name, value) => (name === 'additionalProperties' && value === false ? undefined : value);
const schemas = JSON.stringify({ ...properties, ...definitions }, open).replaceAll(
  '#/definitions/',
  '#/components/schemas/',
);
writeFileSync('dist/apps/api/src/shapes.json', schemas);

const { openApiDocument } = await import('../dist/apps/api/src/index.js');
const document = JSON.parse(JSON.stringify(await openApiDocument()));
writeFileSync(
  'apps/console/src/api/openapi.generated.ts',
  astToString(await openapiTS(document, { defaultNonNullable: false })),
);
