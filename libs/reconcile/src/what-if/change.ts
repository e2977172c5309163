import { InputError, quoted } from '#base';
import { messageParser } from '#intake';
import { ExchangeTime, type ClassSettings, type Message, type SettingsChange, type SettingsLayer } from '#market';
import { DEFAULT_SETTINGS, timerRange } from '#rules';

/** Other settings, which beat whatever the data sets. `null` gives a setting its default. */
export interface Change {
  readonly settings: SettingsChange;
  /** Empty for every class. */
  readonly classes: readonly string[];
}

/** Values are written as in a `class` message, and checked the same way. */
export function readChange(values: Readonly<Record<string, unknown>>, classes: readonly string[] = []): Change {
  const rules = Object.keys(DEFAULT_SETTINGS).filter((name) => name !== 'source');
  if ('source' in values) throw new InputError('A what-if is always a simulation, so it cannot change source.');
  const problems = Object.keys(values)
    .filter((name) => !rules.includes(name))
    .map((name) => `${quoted(name)} is not a class setting`);
  if (problems.length > 0) throw new InputError(`${problems.join('; ')}. They are: ${rules.join(', ')}`);
  const parse = messageParser(new ExchangeTime(), 0, (_, field, problem) =>
    problems.push(`${field ?? ''}: ${problem}`),
  );
  const message = parse({ line: 1, values: { ...values, type: 'class', class: '*', ts: '2006-01-03T12:00:00Z' } });
  if (message?.type !== 'class') throw new InputError(problems.join('; '));
  return { settings: message.settings, classes };
}

/** A rulebook brings its own timer: the one that a class states was chosen under another. */
export function withRulebooksTimer(change: SettingsChange): SettingsChange {
  return 'rulebook' in change ? { aimMinMs: null, aimMaxMs: null, ...change } : change;
}

export function without<Layer extends SettingsLayer | SettingsChange>(layer: Layer, change: SettingsChange): Layer {
  return Object.fromEntries(Object.entries(layer).filter(([name]) => !(name in change))) as Layer;
}

/** Whether a recorded timer could not have been drawn under the other settings. With the range unchanged, none is touched. */
export function needsNewTimer(message: Message, real: ClassSettings, other: ClassSettings): boolean {
  if ((message.type !== 'aim' && message.type !== 'complex') || message.durationMs === null) return false;
  const { type, durationMs } = message;
  const mechanism = type === 'aim' ? 'aim' : 'coa';
  const [least, most] = timerRange(mechanism, other);
  return timerRange(mechanism, real).join() !== [least, most].join() && (durationMs < least || durationMs > most);
}
