// The engine alone on the first million lines of a month of ten million, beside JSON.parse of the same lines.
import { groupBy } from '#base';
import { ALL_CLASSES } from '#market';
import { exchangeAfter, monthLines, toMessages } from './flows.js';
import { medians, secondsOf, whole } from './measure.js';

const [LINES, MONTH_SIZE] = [1_000_000, 10_000_000];
const [WARM_UPS, ROUNDS] = [2, 9];

const lines = [];
for (const line of monthLines(MONTH_SIZE)) if (lines.push(line) === LINES) break;

/** Every class is given the firms and base settings, which come first. */
function byClass() {
  const classes = groupBy(toMessages(lines), (message) => message.class);
  const textsOf = (root) => classes.get(root).map(({ line }) => lines[line]);
  const roots = [...classes.keys()].filter((root) => root !== ALL_CLASSES);
  return roots.map((root) => [...textsOf(ALL_CLASSES), ...textsOf(root)]);
}

async function measure(parts) {
  const flows = parts.map(toMessages);
  const round = async () => {
    const parse = await secondsOf(() => lines.forEach((line) => JSON.parse(line)));
    const engine = await secondsOf(() => flows.forEach((messages) => exchangeAfter(messages).closeDay()));
    return { parse, engine, ratio: parse / engine };
  };
  await medians(WARM_UPS, round);
  const { parse, engine, ratio } = await medians(ROUNDS, round);
  return { 'Engine, a second': whole(LINES / engine), 'JSON.parse': whole(LINES / parse), Ratio: ratio.toFixed(2) };
}

console.table({
  'One class at a time, as replay runs it': await measure(byClass()),
  'All classes together, as live': await measure([lines]),
});
