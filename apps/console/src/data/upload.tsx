import { Button, Checkbox, FileButton, Group, Stack, Text, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { api } from '../api/client';
import { Form } from '../parts/forms';
import { Section } from '../parts/layout';
import { count } from '../words';

export function Upload(): ReactNode {
  const [files, setFiles] = useState<readonly File[]>([]);
  const [isOver, setOver] = useState(false);
  const [replaces, setReplaces] = useState('');

  async function send(query: object): Promise<void> {
    if (files.length === 0) throw new Error('Choose a file first.');
    const form = new FormData();
    for (const file of files) form.append('file', file);
    await api.POST('/v1/imports', { params: { query }, body: {}, bodySerializer: () => form });
    setFiles([]);
    setReplaces('');
  }

  return (
    <Section title="Add order flow" about="Files may come late, overlap or repeat: a message counts once.">
      <Form
        submit="Import"
        onSubmit={({ text }) =>
          send({ quarantine: text('quarantine'), replace: text('replace'), reason: text('reason') })
        }
      >
        <div
          className="drop"
          data-over={isOver}
          onDragOver={(event) => {
            event.preventDefault();
            setOver(true);
          }}
          onDragLeave={() => setOver(false)}
          onDrop={(event) => {
            event.preventDefault();
            setOver(false);
            setFiles([...event.dataTransfer.files]);
          }}
        >
          <Stack gap={6} align="center">
            <Text size="sm">
              {files.length > 0
                ? files.map(({ name, size }) => `${name} (${count(Math.ceil(size / 1024))} KB)`).join(', ')
                : 'Drop files here'}
            </Text>
            <FileButton multiple onChange={setFiles} key={files.length} inputProps={{ 'aria-label': 'Files' }}>
              {(props) => (
                <Button variant="default" {...props}>
                  Choose files
                </Button>
              )}
            </FileButton>
          </Stack>
        </div>
        <Group align="flex-end" gap="xs">
          <Checkbox name="quarantine" value="true" label="Set bad lines aside, and store the rest" flex={1} pb={6} />
          <TextInput
            name="replace"
            label="Replaces import"
            type="number"
            min={1}
            w={110}
            value={replaces}
            onChange={({ currentTarget }) => setReplaces(currentTarget.value)}
          />
        </Group>
        {replaces !== '' && <TextInput name="reason" label="Why it is replaced" required />}
      </Form>
    </Section>
  );
}
