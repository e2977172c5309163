import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { ALERT_STATES, countAlerts, listAlerts, type ListedAlert } from '#alerts';
import { Store } from '#store';
import { pageOf, PAGING, placeOf, type Page } from '../http/paging.js';
import { Input, Route } from '../http/route.js';

const QUERY = z.strictObject({ state: z.enum(ALERT_STATES).optional(), ...PAGING });

@ApiTags('Operations')
@Controller()
export class AlertsController {
  constructor(@Inject(Store) private readonly store: Store) {}

  @Route('GET /v1/alerts', {
    summary: 'List the alerts of the last 90 days',
    description: 'Newest first. Each is one message to one address, with why it has not been sent if it has not.',
    allow: ['supervisor', 'admin'],
    input: QUERY,
    returns: 'ListedAlert',
    paged: true,
  })
  async list(@Input() { state, ...paging }: z.infer<typeof QUERY>): Promise<Page<ListedAlert>> {
    const before = placeOf(paging, z.int()) ?? undefined;
    const found = await listAlerts(this.store, { state, before, limit: paging.limit + 1 });
    return pageOf(found, paging, ({ number }) => number, (await countAlerts(this.store))[state ?? 'all']);
  }
}
