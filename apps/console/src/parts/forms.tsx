import {
  Button,
  Group,
  Modal,
  NativeSelect,
  Stack,
  Textarea,
  TextInput,
  type ButtonProps,
  type TextInputProps,
} from '@mantine/core';
import { useDebouncedCallback, useWindowEvent } from '@mantine/hooks';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { useLocation, useNavigate } from 'react-router';
import { statusOf } from '../api/client';
import { useChange, useMonths, useUrlState } from '../api/hooks';
import { monthName } from '../words';
import { draftOf, fillIn, readDraft, useDraftKey, writeDraft } from './drafts';
import { Quiet } from './layout';
import { Failure } from './loaded';

/** A form's fields by name. A blank one is absent. */
export interface Fields {
  readonly text: (name: string) => string | undefined;
  readonly all: (name: string) => string[];
}

export interface FormProps<Seen> {
  readonly submit: string;
  /** The version on the page. `onSubmit` is given the one that the person knows of, which may be older. */
  readonly seen?: Seen;
  readonly onSubmit: (fields: Fields, seen: Seen | undefined) => Promise<unknown>;
  /** Without it, the fields are cleared. */
  readonly onDone?: () => void;
  readonly children?: ReactNode;
}

/** Two presses of Enter within this time are one. */
const DOUBLE_PRESS_MS = 500;

/** It is sent once however it is pressed, and what is typed stays until it has been accepted. */
export function Form<Seen = number>(props: FormProps<Seen>): ReactNode {
  return <KeptForm key={useLocation().pathname} {...props} draftKey={useDraftKey(props.submit)} />;
}

function KeptForm<Seen>({
  submit,
  seen,
  onSubmit,
  onDone,
  children,
  draftKey,
  isAsked = false,
}: FormProps<Seen> & { readonly draftKey: string; readonly isAsked?: boolean }): ReactNode {
  const form = useRef<HTMLFormElement>(null);
  const [kept] = useState(() => readDraft(draftKey));
  const draft = useRef(kept);
  // The page may be read again unnoticed, so the version that the person began on is kept until a refusal has said what changed.
  const known = useRef(
    kept && !kept.isPutAway && 'seen' in kept ? { seen: kept.seen as Seen } : isAsked ? { seen } : null,
  );
  const key = useRef(draftKey);
  const enteredAt = useRef(-Infinity);
  const keep = (): void =>
    writeDraft(key.current, draft.current && { ...draft.current, isPutAway: false, seen: known.current?.seen });

  useEffect(() => {
    if (kept && form.current) void fillIn(form.current, kept);
  }, [kept]);
  useEffect(() => {
    if (key.current === draftKey) return;
    writeDraft(key.current, null);
    key.current = draftKey;
    if (draft.current) keep();
  });

  const change = useChange(async (fields: Fields) => {
    const sent = draft.current;
    known.current ??= { seen };
    try {
      await onSubmit(fields, known.current.seen);
      known.current = null;
      if (onDone || draft.current === sent) draft.current = null;
    } catch (error) {
      if (statusOf(error) === 409) known.current = null;
      throw error;
    } finally {
      keep();
    }
  });

  return (
    <form
      ref={form}
      onChange={({ currentTarget, target }) => {
        enteredAt.current = -Infinity;
        if (!draft.current?.hasText && !isAsked) known.current = { seen };
        draft.current = draftOf(currentTarget, draft.current, target);
        keep();
      }}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' || event.target instanceof HTMLTextAreaElement) return;
        if (event.repeat || event.timeStamp - enteredAt.current < DOUBLE_PRESS_MS) event.preventDefault();
        enteredAt.current = event.timeStamp;
      }}
      onSubmit={(event) => {
        event.preventDefault();
        // A dialog that is opened from within a form is not part of it.
        event.stopPropagation();
        const fields = event.currentTarget;
        const data = new FormData(fields);
        const all = (name: string): string[] =>
          data.getAll(name).filter((value): value is string => typeof value === 'string' && value !== '');
        // What has been typed since it was sent is the start of the next.
        const clear = (): void => {
          if (!draft.current) fields.reset();
        };
        change.mutate({ all, text: (name) => all(name)[0] }, { onSuccess: onDone ?? clear });
      }}
    >
      <Stack gap="xs">
        {children}
        <Failure error={change.error} />
        <Group justify="flex-end">
          <Button
            type="submit"
            loading={change.isPending}
            onClick={(event) => event.detail > 1 && event.preventDefault()}
          >
            {submit}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}

interface AskProps<Seen> extends Omit<FormProps<Seen>, 'onDone'> {
  readonly label: string;
  readonly title: string;
  readonly about?: string;
  readonly button?: ButtonProps;
  /** False hides the button. A dialog that is open stays, with what was typed and why it was refused. */
  readonly offered?: boolean;
}

/** A button that asks before it acts. Text that was typed and not sent is there again when it next opens. */
export function Ask<Seen = number>({
  label,
  title,
  about,
  button,
  offered = true,
  ...question
}: AskProps<Seen>): ReactNode {
  const draftKey = useDraftKey(label, title, question.submit);
  // A dialog that a reload or the session's end took away comes back.
  const [isOpen, setOpen] = useState(() => readDraft(draftKey)?.isPutAway === false);
  const isSending = useRef(false);
  const send: typeof question.onSubmit = async (...given) => {
    isSending.current = true;
    return question.onSubmit(...given).finally(() => (isSending.current = false));
  };
  const putAway = (): void => {
    // Its answer may be a refusal, which has to be seen.
    if (isSending.current) return;
    const draft = readDraft(draftKey);
    writeDraft(draftKey, draft && { ...draft, isPutAway: true });
    setOpen(false);
  };
  return (
    <>
      {offered && (
        <Button variant="default" {...button} onClick={() => setOpen(true)}>
          {label}
        </Button>
      )}
      <Modal opened={isOpen} onClose={putAway} title={title} styles={{ title: { fontWeight: 600 } }}>
        <Stack gap="xs">
          {about && <Quiet>{about}</Quiet>}
          <KeptForm {...question} onSubmit={send} draftKey={draftKey} isAsked onDone={() => setOpen(false)} />
        </Stack>
      </Modal>
    </>
  );
}

export const IN_A_ROW: ButtonProps = { size: 'compact-xs' };

export function Reason({ required = true, label = 'Reason' }: { required?: boolean; label?: string }): ReactNode {
  return <Textarea name="reason" label={label} required={required} rows={3} maxLength={4000} data-autofocus />;
}

const LOCAL_TIME = /^(\d{4,}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?)?$/;

/** It shows what the URL holds, but for the moment in which someone is typing. */
export function TextFilter({ name, type, ...input }: TextInputProps & { name: string }): ReactNode {
  const [state, set] = useUrlState();
  const box = useRef<HTMLInputElement>(null);
  const isTyping = useRef(false);
  const apply = useDebouncedCallback((value: string) => {
    isTyping.current = false;
    set({ [name]: value.trim() }, true);
  }, 300);
  useWindowEvent('popstate', () => {
    isTyping.current = false;
    apply.cancel();
  });
  useEffect(() => {
    // The router's own copy may be a step behind.
    const applied = new URLSearchParams(location.search).get(name) ?? '';
    if (box.current && !isTyping.current && box.current.value.trim() !== applied) box.current.value = applied;
  });
  return (
    <TextInput
      miw={input.flex === undefined ? undefined : 160}
      {...input}
      ref={box}
      name={name}
      // A browser's own field is blank for a time that is written in any other way.
      type={type === 'datetime-local' && !LOCAL_TIME.test(state[name] ?? '') ? 'text' : type}
      onBlur={() => apply.flush()}
      onChange={({ currentTarget }) => {
        isTyping.current = true;
        apply(currentTarget.value);
      }}
    />
  );
}

export function ChoiceFilter({
  name,
  label,
  choices,
}: {
  name: string;
  label: string;
  choices: Readonly<Record<string, string>>;
}): ReactNode {
  const [state, set] = useUrlState();
  const chosen = state[name] ?? '';
  const data = Object.entries({ '': 'Any', ...choices }).map(([value, text]) => ({ value, label: text }));
  // A link may name something that is not offered, and the list is filtered by it all the same.
  if (!data.some(({ value }) => value === chosen)) data.push({ value: chosen, label: chosen });
  return (
    <NativeSelect
      label={label}
      data={data}
      value={chosen}
      onChange={({ currentTarget }) => set({ [name]: currentTarget.value })}
    />
  );
}

export function MonthPicker({ month, pathOf }: { month: string; pathOf: (month: string) => string }): ReactNode {
  const navigate = useNavigate();
  const data = [...new Set([...useMonths(), month])].map((value) => ({ value, label: monthName(value) }));
  return (
    <NativeSelect
      aria-label="Month"
      data={data}
      value={month}
      onChange={({ currentTarget }) => void navigate(pathOf(currentTarget.value))}
    />
  );
}
