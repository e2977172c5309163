import { api, type Shape } from '../api/client';
import type { paths } from '../api/openapi.generated';

export type FullCase = Shape<'FullCase'>;

type Change = paths['/v1/cases/{id}/changes']['post']['requestBody']['content']['application/json'];

export function changeCase({ name: id }: FullCase, body: Change): Promise<unknown> {
  return api.POST('/v1/cases/{id}/changes', { params: { path: { id } }, body });
}
