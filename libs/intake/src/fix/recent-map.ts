/** A map that forgets what was not set again between two calls of `age`, so that it cannot grow with a log. */
export class RecentMap<V> {
  private young = new Map<string, V>();
  private old = new Map<string, V>();

  /** With `most`, it ages by itself whenever that many keys are new. */
  constructor(private readonly most: number = Infinity) {}

  get(key: string): V | undefined {
    return this.young.get(key) ?? this.old.get(key);
  }

  set(key: string, value: V): void {
    if (this.young.size >= this.most) this.age();
    this.young.set(key, value);
  }

  delete(key: string): void {
    this.young.delete(key);
    this.old.delete(key);
  }

  age(keep: (value: V) => boolean = () => false): void {
    for (const [key, value] of this.old) if (!this.young.has(key) && keep(value)) this.young.set(key, value);
    [this.old, this.young] = [this.young, new Map<string, V>()];
  }
}
