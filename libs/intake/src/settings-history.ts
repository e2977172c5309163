import {
  ALL_CLASSES,
  changeLayer,
  compareMessages,
  RepeatFilter,
  type ClassMessage,
  type SettingName,
  type SettingsLayer,
} from '#market';
import { effectiveSettings, settingsConflicts } from '#rules';

export interface SettingsFault {
  readonly message: ClassMessage;
  readonly field: SettingName;
  readonly problem: string;
}

/**
 * Applies `class` messages in merge order, and finds each that takes a class past a limit on two
 * settings together. No line shows that alone: the other value may come from another file.
 */
export function* settingsFaults(messages: readonly ClassMessage[]): Generator<SettingsFault> {
  const layers = new Map<string, SettingsLayer>([[ALL_CLASSES, {}]]);
  const repeats = new RepeatFilter();
  for (const message of messages.toSorted(compareMessages)) {
    if (repeats.isRepeat(message)) continue;
    layers.set(message.class, changeLayer(layers.get(message.class) ?? {}, message.settings));
    const fault = firstFault(message, layers);
    if (fault) yield fault;
  }
}

function firstFault(message: ClassMessage, layers: ReadonlyMap<string, SettingsLayer>): SettingsFault | null {
  const base = layers.get(ALL_CLASSES) ?? {};
  for (const root of message.class === ALL_CLASSES ? layers.keys() : [message.class]) {
    for (const { names, problem } of settingsConflicts(effectiveSettings(base, layers.get(root) ?? {}))) {
      const field = names.find((name) => name in message.settings);
      if (field) return { message, field, problem: `in class ${root}, ${problem}` };
    }
  }
  return null;
}
