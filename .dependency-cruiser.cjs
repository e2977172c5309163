/** What each library may import. Data flows one way, from the apps toward `market`. */
const MAY_IMPORT = {
  market: [],
  engine: ['market'],
  intake: ['market'],
  record: ['market'],
  tables: ['market'],
  synthetic: ['market', 'engine', 'intake'],
  conduct: ['market', 'engine'],
  surveillance: ['market', 'conduct', 'record', 'tables'],
  reconcile: ['market', 'record'],
  replay: ['market', 'engine', 'intake', 'record', 'conduct', 'reconcile'],
  explain: ['market', 'engine', 'record', 'replay', 'tables'],
  'pilot-report': ['market', 'record', 'tables', 'reconcile'],
  'what-if': ['market', 'engine', 'intake', 'record', 'replay', 'pilot-report'],
  access: ['market', 'record'],
  live: ['market', 'engine', 'intake', 'record', 'replay'],
  jobs: [
    'market',
    'engine',
    'intake',
    'record',
    'replay',
    'explain',
    'pilot-report',
    'surveillance',
    'live',
    'what-if',
  ],
};

const rule = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    rule('no-cycles', {}, { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } }),
    rule('resolvable', {}, { couldNotResolve: true }),
    // The console's libraries are bundled into it.
    rule(
      'no-dev-dependencies',
      { pathNot: '^apps/console/' },
      { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['npm', 'type-only'] },
    ),
    rule(
      'console-knows-only-the-api',
      { path: '^apps/console/' },
      { path: '^(apps|libs)/', pathNot: '^apps/console/' },
    ),
    rule('libraries-know-no-app', { path: '^(libs|migrations)/' }, { path: '^apps/' }),
    rule(
      'through-the-index',
      { path: '^((?:apps|libs)/[^/]+)/' },
      { path: '^libs/', pathNot: ['^$1/', '^libs/[^/]+/src/index.ts$'] },
    ),
    ...Object.entries(MAY_IMPORT).map(([name, allowed]) =>
      rule(
        `${name}-imports`,
        { path: `^libs/${name}/` },
        { path: '^libs/', pathNot: `^libs/(${[name, ...allowed].join('|')})/` },
      ),
    ),
    rule('engine-is-pure', { path: '^libs/engine/' }, { pathNot: ['^libs/', '^(node:)?crypto$'] }),
    rule(
      'sql-stays-in-the-record',
      { path: '^(apps|libs)/', pathNot: '^libs/record/' },
      { path: 'node_modules/(pg|typeorm)/' },
    ),
    rule(
      'auctions-plug-in',
      { path: '^libs/engine/src/(book|allocation|auction)/' },
      { path: '^libs/engine/src/(aim|sal|hal|complex|coa)/' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: ['\\.spec\\.ts$', '^apps/[^/]+/bin/'] },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['source', 'import', 'require', 'node', 'default'],
    },
  },
};
