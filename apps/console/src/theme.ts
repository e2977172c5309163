import { createTheme, type CSSVariablesResolver } from '@mantine/core';

const small = { defaultProps: { size: 'xs' } };
const closeButtonProps = { 'aria-label': 'Close' };

export const theme = createTheme({
  primaryColor: 'navy',
  primaryShade: { light: 7, dark: 6 },
  colors: {
    navy: [
      '#eef3fb',
      '#dbe5f5',
      '#b9cdec',
      '#9bb9e8',
      '#8fb2ea',
      '#5380c6',
      '#3a68b0',
      '#2b5494',
      '#234478',
      '#1f3552',
    ],
  },
  defaultRadius: 'sm',
  fontSizes: { xs: '12px', sm: '13px', md: '14px', lg: '17px' },
  headings: {
    fontWeight: '600',
    sizes: { h1: { fontSize: '21px' }, h2: { fontSize: '14px' }, h3: { fontSize: '13px' } },
  },
  components: {
    Button: small,
    TextInput: small,
    NativeSelect: small,
    NumberInput: small,
    Textarea: small,
    Checkbox: small,
    Anchor: { defaultProps: { inherit: true } },
    Modal: { defaultProps: { closeButtonProps, transitionProps: { duration: 0 } } },
    Drawer: { defaultProps: { closeButtonProps, transitionProps: { duration: 0 } } },
  },
});

/** The library's own quiet text is too faint to read. */
export const colors: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    '--mantine-color-dimmed': '#59636e',
    '--mantine-color-placeholder': '#6b747e',
    '--mantine-color-error': '#b3261e',
  },
  dark: {
    '--mantine-color-dimmed': '#a9b0b8',
    '--mantine-color-placeholder': '#9aa1a9',
    '--mantine-color-error': '#ff9d94',
    '--mantine-color-text': '#dfe3e8',
  },
});
