import { Button, Group, Text, Textarea, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { api, type Shape } from '../api/client';
import { useChange } from '../api/hooks';
import { Download } from '../parts/download';
import { FileDrop } from '../parts/file-drop';
import { Ask, IN_A_ROW, Reason } from '../parts/forms';
import { Note, Section, Tag } from '../parts/layout';
import { Failure } from '../parts/loaded';
import { Rows } from '../parts/table';
import { clock, count, who } from '../words';
import { changeCase, type FullCase } from './change';

const KINDS: Record<Shape<'ListedFile'>['kind'], string> = {
  attachment: 'Attachment',
  pack: 'Evidence pack',
  request: 'Request for information',
};

export function Files({ of: one }: { of: FullCase }): ReactNode {
  const params = { path: { id: one.name } };
  const pack = useChange(() => api.POST('/v1/cases/{id}/packs', { params }));
  const decided = one.history.find(({ status }) => status === 'referred')?.version;
  const lacksPack =
    decided !== undefined && !one.files.some(({ kind, version }) => kind === 'pack' && version > decided);
  return (
    <Section title="Files" about="Each is sealed in the ledger, and is the same whenever it is downloaded.">
      {lacksPack && <Note tone="warning">No evidence pack has been made since the referral.</Note>}
      <Rows
        rows={one.files.toReversed()}
        keyOf={({ version }) => version}
        empty="None yet."
        columns={[
          [
            'File',
            ({ name, kind, bytes, by, at, removed, sha256 }) => (
              <>
                {name} {removed && <Tag>Removed</Tag>}
                <Text size="xs" c="dimmed" title={`SHA-256 ${kind === 'pack' ? 'of its manifest ' : ''}${sha256}`}>
                  {KINDS[kind]}, {count(Math.ceil(bytes / 1024))} KB. {who(by)}, {clock(at)}
                </Text>
              </>
            ),
          ],
          [
            '_Actions',
            ({ kind, name, version, removed }) => (
              <Group gap={6} justify="flex-end" wrap="nowrap">
                <Ask
                  label="Remove"
                  title={`Remove ${name}`}
                  about="Later packs leave it out. It stays in the record."
                  submit="Remove it"
                  button={{ ...IN_A_ROW, variant: 'subtle' }}
                  offered={kind === 'attachment' && !removed}
                  onSubmit={({ text }) => changeCase(one, { action: 'detach', file: version, note: text('reason') })}
                >
                  <Reason />
                </Ask>
                <Download href={`/v1/cases/${one.name}/files/${version}`}>Download</Download>
              </Group>
            ),
            'number',
          ],
        ]}
      />
      <Group gap={6}>
        <Attach id={one.name} />
        <Ask
          label="Ask a member"
          title="Request information from a member"
          about="This makes a workbook of your questions and of that firm's own business in the case, for you to send."
          submit="Make the request"
          onSubmit={({ text }) =>
            api.POST('/v1/cases/{id}/requests', {
              params,
              body: { firm: text('firm') ?? '', questions: text('questions') ?? '', replyBy: text('replyBy') },
            })
          }
        >
          <Group grow align="flex-start">
            <TextInput name="firm" label="Firm" list="firms-in-case" autoComplete="off" required data-autofocus />
            <TextInput name="replyBy" label="Reply by" type="date" />
          </Group>
          <datalist id="firms-in-case">
            {[...new Set(one.flags.flatMap(({ evidence }) => evidence.firms))].map((firm) => (
              <option key={firm} value={firm} />
            ))}
          </datalist>
          <Textarea
            name="questions"
            label="Questions"
            description="They go out as they are written"
            rows={5}
            maxLength={4000}
            required
          />
        </Ask>
        <Button variant={lacksPack ? 'filled' : 'default'} loading={pack.isPending} onClick={() => pack.mutate()}>
          Make an evidence pack
        </Button>
      </Group>
      <Failure error={pack.error} />
    </Section>
  );
}

function Attach({ id }: { id: string }): ReactNode {
  const [files, setFiles] = useState<readonly File[]>([]);
  async function send(): Promise<void> {
    if (files.length === 0) throw new Error('Choose a file first.');
    const form = new FormData();
    for (const file of files) form.append('file', file);
    await api.POST('/v1/cases/{id}/attachments', { params: { path: { id } }, body: {}, bodySerializer: () => form });
    setFiles([]);
  }
  return (
    <Ask
      label="Attach files"
      title="Attach files"
      about="Each may have 20 MiB. Once attached, a file stays in the record."
      submit="Attach"
      onSubmit={send}
    >
      <FileDrop files={files} setFiles={setFiles} />
    </Ask>
  );
}
