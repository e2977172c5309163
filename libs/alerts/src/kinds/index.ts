import { dataGap } from './data-gap.js';
import { flagAssigned } from './flag-assigned.js';
import type { Kind } from './kind.js';
import { urgentFlag } from './urgent-flag.js';

export const KINDS: readonly Kind[] = [urgentFlag, flagAssigned, dataGap];
