import { Button, Center, Divider, Paper, Stack, TextInput, Title } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Navigate, useLocation } from 'react-router';
import { api, hooks } from '../api/client';
import { Form } from '../parts/forms';
import { Note, Quiet } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { Brand } from './frame';

function Card({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <Center component="main" h="100vh">
      <title>{`${title} · Gavel`}</title>
      <Paper className="section" p="lg" w={360}>
        <Stack gap="sm">
          <Brand />
          <Title order={1} size="h2">
            {title}
          </Title>
          {children}
        </Stack>
      </Paper>
    </Center>
  );
}

const WAY_BACK = 'way back';

/** The address that was asked for before a visit to the provider. It stays in this tab, so no link can name another. */
export function takeWayBack(): string | null {
  const address = sessionStorage.getItem(WAY_BACK);
  sessionStorage.removeItem(WAY_BACK);
  return location.pathname === '/' ? address : null;
}

export function SignIn({ hasEnded, hasDrafts }: { hasEnded: boolean; hasDrafts: boolean }): ReactNode {
  const ways = hooks.useQuery('get', '/v1/sign-in').data;
  const isRefused = useLocation().search === '?refused';
  return (
    <Card title="Sign in">
      {(hasEnded || hasDrafts) && (
        <Note tone="info">
          Your session has ended.{hasDrafts && ' What you typed was not sent. Sign in again, and it will be there.'}
        </Note>
      )}
      {isRefused && (
        <Note tone="bad">
          Signing in through the provider did not work. An admin must first add you under your email address. If one
          has, the server's log says what went wrong.
        </Note>
      )}
      <Form
        submit="Sign in"
        onSubmit={async ({ text }) => {
          await api.POST('/v1/sign-in', { body: { name: text('name') ?? '', password: text('password') ?? '' } });
          // Nothing that an earlier user was shown stays in memory.
          location.reload();
        }}
      >
        <TextInput name="name" label="Name" size="sm" autoComplete="username" required autoFocus />
        <TextInput
          name="password"
          label="Password"
          size="sm"
          type="password"
          autoComplete="current-password"
          required
        />
      </Form>
      {ways?.provider && (
        <>
          <Divider label="or" />
          <Button
            component="a"
            href="/v1/sign-in/oidc"
            variant="default"
            onClick={() => {
              if (!isRefused) sessionStorage.setItem(WAY_BACK, location.href);
            }}
          >
            Sign in with your organisation
          </Button>
        </>
      )}
    </Card>
  );
}

/** A one-time link. With `?now` it signs in at once and sets no password. */
export function Welcome(): ReactNode {
  const { hash, search } = useLocation();
  const [link, isAtOnce] = [hash.slice(1), search === '?now'];
  const least = hooks.useQuery('get', '/v1/sign-in').data?.leastPassword;
  const entry = useQuery({
    queryKey: ['link'],
    enabled: isAtOnce,
    staleTime: Infinity,
    queryFn: () => api.POST('/v1/sign-in/link', { body: { link } }),
  });
  if (isAtOnce)
    return (
      <Card title="Signing in">
        <Loaded query={entry} lines={1}>
          {() => <Navigate to="/" replace />}
        </Loaded>
      </Card>
    );
  return (
    <Card title="Choose a password">
      <Quiet>This link works once.</Quiet>
      <Form
        submit="Set it and sign in"
        onSubmit={async ({ text }) => {
          if (text('password') !== text('again')) throw new Error('The two passwords differ.');
          await api.POST('/v1/sign-in/link', { body: { link, password: text('password') } });
          location.replace('/');
        }}
      >
        <TextInput
          name="password"
          label="Password"
          description={least && `At least ${least} characters`}
          minLength={least}
          size="sm"
          type="password"
          autoComplete="new-password"
          required
          autoFocus
        />
        <TextInput name="again" label="The same again" size="sm" type="password" autoComplete="new-password" required />
      </Form>
    </Card>
  );
}
