import type { Detector } from '../method/detector.js';
import { earlyTermination } from './early-termination/detector.js';
import { exposureViolation } from './exposure-violation/detector.js';
import { frontRunning } from './front-running/detector.js';
import { informationLeakage } from './information-leakage/detector.js';
import { mismarkedOrigin } from './mismarked-origin/detector.js';
import { notBonaFide } from './not-bona-fide/detector.js';
import { orderSplitting } from './order-splitting/detector.js';
import { quoteManipulation } from './quote-manipulation/detector.js';
import { selfTermination } from './self-termination/detector.js';
import { solicitedMarketMaker } from './solicited-market-maker/detector.js';
import { spoofing } from './spoofing/detector.js';
import { uncontestedAuctions } from './uncontested-auctions/detector.js';

export const DETECTORS: readonly Detector[] = [
  earlyTermination,
  selfTermination,
  quoteManipulation,
  orderSplitting,
  notBonaFide,
  solicitedMarketMaker,
  informationLeakage,
  exposureViolation,
  uncontestedAuctions,
  frontRunning,
  spoofing,
  mismarkedOrigin,
];
