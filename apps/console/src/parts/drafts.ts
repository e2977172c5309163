import { createContext, useContext } from 'react';
import { useLocation } from 'react-router';

/* What is typed into a form stays in this tab's storage until it is sent, for one user at a time. */

export interface Draft {
  /** Of each field that was touched: its text, or whether it is ticked. */
  readonly values: Readonly<Record<string, string | boolean>>;
  /** Choices alone are no draft: they are quick to make again, and easy to overlook when they come back. */
  readonly hasText: boolean;
  /** The version that the typing began on. */
  readonly seen?: unknown;
  /** Whether its dialog was closed on purpose. */
  readonly isPutAway?: boolean;
}

type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

const [OWNER, PREFIX] = ['drafts of', 'draft '];
export const TICKED_FLAGS = `${PREFIX}of ticked flags`;
const NOT_TYPED = ['checkbox', 'radio', 'select-one', 'select-multiple'];
let isKeeping = false;

/** Starts keeping this user's drafts. True if another user's had to be thrown away. */
export function keepDraftsOf(user: string): boolean {
  const isAnother = ![null, user].includes(sessionStorage.getItem(OWNER));
  if (isAnother) discardDrafts();
  sessionStorage.setItem(OWNER, user);
  isKeeping = true;
  return isAnother;
}

/** While nobody is signed in, none is read or written. True if some await their owner. */
export function lockDrafts(): boolean {
  isKeeping = false;
  return Object.keys(sessionStorage).some((key) => key.startsWith(PREFIX));
}

export function discardDrafts(): void {
  for (const key of Object.keys(sessionStorage)) if (key.startsWith(PREFIX)) sessionStorage.removeItem(key);
}

export function readDraft(key: string): Draft | null {
  return isKeeping ? (JSON.parse(sessionStorage.getItem(key) ?? 'null') as Draft | null) : null;
}

export function writeDraft(key: string, draft: Draft | null): void {
  if (!draft?.hasText) sessionStorage.removeItem(key);
  else if (isKeeping) sessionStorage.setItem(key, JSON.stringify(draft));
}

/** Tells apart forms that have one name, as in the rows of a table. */
export const DraftScope = createContext('');

/** A draft belongs to one form at one address, whichever page of a list is shown there. */
export function useDraftKey(...name: readonly (string | undefined)[]): string {
  const { pathname, search } = useLocation();
  const query = new URLSearchParams(search);
  query.delete('cursor');
  return PREFIX + JSON.stringify([pathname, query.toString(), useContext(DraftScope), ...name]);
}

/** Never a password, even one that is being shown. */
function fieldsOf(form: HTMLFormElement): Field[] {
  return [...form.querySelectorAll<Field>('input, textarea, select')].filter(
    ({ type, autocomplete }) => !['password', 'file', 'hidden'].includes(type) && !autocomplete.includes('password'),
  );
}

function isTick(field: Field): field is HTMLInputElement {
  return ['checkbox', 'radio'].includes(field.type);
}

function nameOf(field: Field): string {
  const name = field.name || (field.labels?.[0]?.textContent ?? field.ariaLabel ?? '');
  return isTick(field) ? `${name}=${field.value}` : name;
}

/** The fields that were touched before, and the one that has just been. */
export function draftOf(form: HTMLFormElement, before: Draft | null, touched: EventTarget): Draft {
  const fields = fieldsOf(form).filter((field) => field === touched || nameOf(field) in (before?.values ?? {}));
  return {
    values: Object.fromEntries(fields.map((field) => [nameOf(field), isTick(field) ? field.checked : field.value])),
    hasText: fields.some(({ type, value }) => !NOT_TYPED.includes(type) && value.trim() !== ''),
  };
}

/** As a person would, so that a field whose value React holds takes it too. One field may bring up the next. */
export async function fillIn(form: HTMLFormElement, { values }: Draft): Promise<void> {
  for (const [name, value] of Object.entries(values)) {
    await Promise.resolve();
    const field = fieldsOf(form).find((one) => nameOf(one) === name);
    if (!field) continue;
    if (isTick(field)) {
      if (field.checked !== value) field.click();
    } else if (!(field instanceof HTMLSelectElement) || [...field.options].some((one) => one.value === value)) {
      Reflect.set(Object.getPrototypeOf(field) as object, 'value', value, field);
      field.dispatchEvent(new Event('change', { bubbles: true }));
    }
  }
}
