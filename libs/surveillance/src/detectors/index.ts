import type { Detector } from '../method/detector.js';
import { earlyTermination } from './early-termination.js';
import { exposureViolation } from './exposure-violation.js';
import { informationLeakage } from './information-leakage.js';
import { notBonaFide } from './not-bona-fide.js';
import { orderSplitting } from './order-splitting.js';
import { quoteManipulation } from './quote-manipulation.js';
import { selfTermination } from './self-termination.js';
import { solicitedMarketMaker } from './solicited-market-maker.js';

export const DETECTORS: readonly Detector[] = [
  earlyTermination,
  selfTermination,
  quoteManipulation,
  orderSplitting,
  notBonaFide,
  solicitedMarketMaker,
  informationLeakage,
  exposureViolation,
];
