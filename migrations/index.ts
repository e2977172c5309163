import { Record1797811200000 } from './1797811200000-record.js';

/** In order. Once a migration is released it never changes; a new one goes after it. */
export const MIGRATIONS = [Record1797811200000];
