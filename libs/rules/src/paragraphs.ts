import type { EndReason, MechanismName, Stage } from '#market';

/** The paragraph under which each auction ends, for each reason that its rule's text has. */
export const ENDED_UNDER: Record<MechanismName, Partial<Record<EndReason, string>>> = {
  aim: {
    timer: '6.74A(b)(2)(A)',
    same_side_order: '6.74A(b)(2)(B)',
    opposite_marketable_order: '6.74A(b)(2)(B)',
    opposite_limit_order: '6.74A(b)(2)(C)',
    response_matches_quote: '6.74A(b)(2)(D)',
    quote_lock: '6.74A(b)(2)(E)',
  },
  sal: {
    timer: '6.13A(b)',
    opposite_limit_order: '6.13A(d)(i)',
    opposite_marketable_order: '6.13A(d)(ii)',
    same_side_order: '6.13A(d)(iii)',
    quote_lock: '6.13A(d)(iv)',
    response_matches_quote: '6.13A(d)(v)',
  },
  hal: {
    timer: '6.14(b)',
    filled: '6.14(d)(i)',
    same_side_order: '6.14(d)(ii) and (e)(ii)',
    quote_fade: '6.14(d)(iii) and (e)(iii)',
  },
  coa: { timer: '6.53C(d)(iv)', opposite_marketable_order: '6.53C(d)(viii)(1)', same_side_order: '6.53C(d)(viii)(3)' },
};

/** The paragraph that governs each stage of an auction. */
export const PARAGRAPHS: Record<MechanismName, Record<Stage, string>> = {
  aim: {
    start: '6.74A(a)',
    timer: '6.74A(b)(1)(C)',
    response: '6.74A(b)(1)(D) to (H)',
    ending: '6.74A(b)(2)',
    allocation: '6.74A(b)(3)',
  },
  sal: { start: '6.13A(a)', timer: '6.13A(b)', response: '6.13A(b)', ending: '6.13A(d)', allocation: '6.13A(c)' },
  hal: { start: '6.14(a)', timer: '6.14(b)', response: '6.14(b)', ending: '6.14(d) and (e)', allocation: '6.14(c)' },
  coa: {
    start: '6.53C(d)(i)',
    timer: '6.53C(d)(iii)(2)',
    response: '6.53C(d)(iii)',
    ending: '6.53C(d)(viii)',
    allocation: '6.53C(d)(v)',
  },
};
