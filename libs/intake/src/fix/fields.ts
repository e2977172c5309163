import { counted, quoted, ValueError } from '#base';
import { TAG, tagName } from './dictionary.js';

/** A fault in one message, at one tag or in the whole. */
export class TagError extends ValueError {
  readonly field: string | null;

  constructor(tag: number | null, message: string) {
    super(message);
    this.field = tag === null ? null : tagName(tag);
  }
}

/** A message's fields in their order, or those of one entry of a repeating group. */
export class Fields {
  constructor(
    readonly tags: readonly number[],
    readonly values: readonly string[],
  ) {}

  /** The first value of a tag. An empty one counts as absent. */
  get(tag: number): string | undefined {
    const place = this.tags.indexOf(tag);
    return place < 0 || this.values[place] === '' ? undefined : this.values[place];
  }

  need(tag: number): string {
    const value = this.get(tag);
    if (value === undefined) throw new TagError(tag, 'is missing');
    return value;
  }

  /** A quantity. FIX has no thousands marks, so `10.000` is ten. */
  count(tag: number): number | undefined {
    const value = this.get(tag);
    if (value === undefined) return undefined;
    if (!/^\d{1,15}(\.0*)?$/.test(value)) throw new TagError(tag, `${quoted(value)} is not a whole number`);
    return Number(value);
  }

  needCount(tag: number): number {
    return this.count(tag) ?? Number(this.need(tag));
  }

  /** Two values for one tag are most often two messages run together. */
  checkSingle(tags: readonly number[]): void {
    const twice = tags.find((tag) => this.tags.indexOf(tag) !== this.tags.lastIndexOf(tag));
    if (twice !== undefined) throw new TagError(twice, 'comes twice');
  }

  /** The entries of a repeating group. With no dictionary to end it, the last runs on until a tag in `after`. */
  group(countTag: number, after: readonly number[] = []): Fields[] {
    const count = this.count(countTag) ?? 0;
    if (count === 0) return [];
    const [from, to] = this.bounds(countTag, after);
    const starts: number[] = [];
    for (let place = from; place < to; place++) if (this.tags[place] === this.tags[from]) starts.push(place);
    if (starts.length !== count)
      throw new TagError(countTag, `is ${count}, but the group has ${counted(starts.length, 'entry', 'entries')}`);
    return starts.map((start, index) => this.slice(start, starts[index + 1] ?? to));
  }

  /** All but a repeating group. */
  outside(countTag: number, after: readonly number[]): Fields {
    const [from, to] = this.bounds(countTag, after);
    return this.slice(0, from).plus(this.slice(to, this.tags.length));
  }

  plus(other: Fields): Fields {
    return new Fields([...this.tags, ...other.tags], [...this.values, ...other.values]);
  }

  party(role: string): string | undefined {
    let party: string | undefined;
    for (const [place, tag] of this.tags.entries()) {
      if (tag === TAG.PartyID) party = this.values[place];
      else if (tag === TAG.PartyRole && this.values[place] === role) return party;
    }
    return undefined;
  }

  private bounds(countTag: number, after: readonly number[]): [from: number, to: number] {
    const from = this.tags.indexOf(countTag) + 1;
    const to = this.tags.findIndex((tag, place) => place >= from && after.includes(tag));
    return [from, to < 0 ? this.tags.length : to];
  }

  private slice(from: number, to: number): Fields {
    return new Fields(this.tags.slice(from, to), this.values.slice(from, to));
  }
}
