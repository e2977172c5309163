export default {
  logLevel: 'warn',
  build: {
    outDir: '../../dist/apps/console',
    emptyOutDir: true,
    chunkSizeWarningLimit: 1500,
    license: { fileName: 'LICENSES.md' },
    // The component library marks its files for server rendering, which means nothing here.
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
};
