import { Record1797811200000 } from './1797811200000-record.js';
import { Surveillance1797811300000 } from './1797811300000-surveillance.js';
import { Service1797811400000 } from './1797811400000-service.js';
import { Tapes1798156800000 } from './1798156800000-tapes.js';
import { Rulebooks1798243200000 } from './1798243200000-rulebooks.js';
import { Access1798329600000 } from './1798329600000-access.js';
import { Containment1798416000000 } from './1798416000000-containment.js';
import { Completeness1798502400000 } from './1798502400000-completeness.js';
import { OwnDetectors1798588800000 } from './1798588800000-own-detectors.js';
import { Cases1798675200000 } from './1798675200000-cases.js';
import { Search1798761600000 } from './1798761600000-search.js';
import { Alerts1798848000000 } from './1798848000000-alerts.js';
import { Filing1798934400000 } from './1798934400000-filing.js';
import { Retention1799020800000 } from './1799020800000-retention.js';
import { Blocks1799107200000 } from './1799107200000-blocks.js';
import { LiveShards1799193600000 } from './1799193600000-live-shards.js';

export { appendOnly } from './one-way-migration.js';

/** In order. Once a migration is released it never changes; a new one goes after it. */
export const MIGRATIONS = [
  Record1797811200000,
  Surveillance1797811300000,
  Service1797811400000,
  Tapes1798156800000,
  Rulebooks1798243200000,
  Access1798329600000,
  Containment1798416000000,
  Completeness1798502400000,
  OwnDetectors1798588800000,
  Cases1798675200000,
  Search1798761600000,
  Alerts1798848000000,
  Filing1798934400000,
  Retention1799020800000,
  Blocks1799107200000,
  LiveShards1799193600000,
];
