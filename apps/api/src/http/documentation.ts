import {
  ApiBody,
  ApiConsumes,
  ApiHeader,
  ApiOperation,
  ApiParam,
  ApiQuery,
  ApiResponse,
  ApiSecurity,
} from '@nestjs/swagger';
import { z } from 'zod';
import type { RouteSpec } from './route.js';

const FILES = {
  type: 'object',
  properties: Object.fromEntries(
    ['file', 'mapping'].map((part) => [part, { type: 'array', items: { type: 'string', format: 'binary' } }]),
  ),
};
const TEXT = { schema: { type: 'string' } } as const;
const OF_A_PAGE = {
  'Total-Count': { description: 'How many the whole list holds', schema: { type: 'integer' } },
  'Page-Offset': { description: 'How many come before this page', schema: { type: 'integer' } },
  Link: { description: 'The pages on either side, as `rel="next"` and `rel="prev"`', ...TEXT },
  'Next-Cursor': { description: 'The `cursor` of the next page, if there is one', ...TEXT },
  'Previous-Cursor': { description: 'The `cursor` of the page before, if there is one', ...TEXT },
} as const;

const ref = (name: string): { $ref: string } => ({ $ref: `#/components/schemas/${name}` });

function schemaOf(type: z.ZodType): { properties?: Record<string, { description?: string }>; required?: string[] } {
  return { ...z.toJSONSchema(type, { io: 'input' }), $schema: undefined } as never;
}

/** A route's entry in the OpenAPI document. */
export function documentation(path: string, status: number, spec: RouteSpec): MethodDecorator[] {
  const { summary, description, allow, input, headers = {}, body, returns, paged, gives } = spec;
  const { properties = {}, required = [] } = input ? schemaOf(input) : {};
  const json = returns && {
    'application/json': { schema: paged ? { type: 'array', items: ref(returns) } : ref(returns) },
  };
  const who = allow === 'anyone' ? 'Open to anyone.' : `For ${allow.join(', ')}.`;
  return [
    ApiOperation({
      summary,
      description: [description ?? [], who].flat().join(' '),
      ...(allow === 'anyone' && { security: [] }),
    }),
    ...(allow === 'anyone' ? [] : [ApiSecurity('token'), ApiSecurity('session')]),
    ...Object.entries(properties).map(([name, schema]) =>
      (path.split('/').includes(`:${name}`) ? ApiParam : ApiQuery)({
        name,
        schema,
        description: schema.description,
        required: required.includes(name),
      }),
    ),
    ...Object.entries(headers).map(([name, about]) => ApiHeader({ name, description: about })),
    ...(body === 'files' ? [ApiConsumes('multipart/form-data', 'application/octet-stream')] : []),
    ...(body ? [ApiBody({ schema: body === 'files' ? FILES : schemaOf(body) })] : []),
    ApiResponse({
      status,
      description: summary,
      headers: paged ? OF_A_PAGE : undefined,
      content: gives === undefined ? json : { [gives]: TEXT },
    }),
    ApiResponse({
      status: 'default',
      description: 'An RFC 9457 problem',
      content: { 'application/problem+json': { schema: ref('Problem') } },
    }),
  ];
}
