import Sequencer from '@jest/test-sequencer';

const SLOWEST_FIRST = ['process', 'database', 'unit'];
const rank = ({ context }) => SLOWEST_FIRST.indexOf(context.config.displayName.name);

/** A fresh clone has no timings to go by, and a long file that starts last would leave a core idle. */
export default class SlowestFirst extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((a, b) => rank(a) - rank(b));
  }
}
