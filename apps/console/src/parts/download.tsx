import { Box, Button, Stack } from '@mantine/core';
import { IconDownload } from '@tabler/icons-react';
import type { MouseEvent, ReactNode } from 'react';
import { fetchFile } from '../api/client';
import { useOnce } from '../api/hooks';
import { Failure } from './loaded';

const KEPT_MS = 60_000;

/** The file is fetched whole before it is saved, so that a refusal is shown and never lands on disk as the file. */
export function Download({ href, children }: { href: string; children: ReactNode }): ReactNode {
  const saving = useOnce({ mutationFn: (url: string) => fetchFile(url).then(save) });
  const start = (event: MouseEvent): void => {
    event.preventDefault();
    if (event.detail < 2) saving.mutate(href);
  };
  return (
    <Stack gap={4} align="flex-end">
      <Button
        component="a"
        href={href}
        variant="default"
        leftSection={<IconDownload size={14} />}
        loading={saving.isPending}
        onClick={start}
      >
        {children}
      </Button>
      {saving.isError && saving.variables === href && (
        <Box maw={320}>
          <Failure error={saving.error} />
        </Box>
      )}
    </Stack>
  );
}

function save(file: File): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}
