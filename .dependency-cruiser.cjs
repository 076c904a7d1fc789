const mayImport = {
  'libs/basics': [],
  'libs/market': ['basics'],
  'libs/instruments': ['basics', 'market'],
  'libs/portfolio': ['basics', 'market', 'instruments'],
  'libs/risk': ['basics', 'market', 'instruments', 'portfolio'],
  'libs/public': ['basics', 'market', 'instruments', 'portfolio', 'risk'],
  'libs/threads': ['basics'],
  'libs/optimizer': ['basics', 'market', 'instruments', 'portfolio', 'risk', 'threads'],
  'libs/event-store': ['basics'],
  'libs/formats': ['basics', 'market', 'instruments', 'portfolio'],
  'apps/service': [
    'basics',
    'market',
    'instruments',
    'portfolio',
    'risk',
    'threads',
    'optimizer',
    'event-store',
    'formats',
  ],
  'apps/dashboard': ['portfolio', 'risk', 'optimizer', 'service'],
  'apps/cli': [
    'basics',
    'market',
    'instruments',
    'portfolio',
    'risk',
    'optimizer',
    'event-store',
    'formats',
    'service',
  ],
};

module.exports = {
  forbidden: [
    ...Object.entries(mayImport).map(([part, others]) => ({
      name: `${part} imports only lower parts, through their index`,
      severity: 'error',
      from: { path: `^${part}/` },
      to: { path: '^(apps|libs)/', pathNot: [`^${part}/`, ...others.map((name) => `^[a-z]+/${name}/src/index\\.ts$`)] },
    })),
    {
      name: 'a pure library has no framework and no I/O',
      severity: 'error',
      from: { path: '^libs/(basics|market|instruments|portfolio|risk|public)/' },
      to: { pathNot: ['^libs/', '^node_modules/(zod|big\\.js|fastest-levenshtein|ml-matrix|safe-stable-stringify)/'] },
    },
    {
      name: 'the dashboard takes only types from the rest, and so uses only the public API',
      severity: 'error',
      from: { path: '^apps/dashboard/' },
      to: { path: '^(apps|libs)/', pathNot: '^apps/dashboard/', dependencyTypesNot: ['type-only'] },
    },
    { name: 'no cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'every import resolves', severity: 'error', from: {}, to: { couldNotResolve: true } },
    {
      name: 'no development dependency at run time',
      severity: 'error',
      // The dashboard's libraries are bundled into it.
      from: { pathNot: '^apps/dashboard/' },
      to: { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['type-only'] },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['source', 'import', 'node', 'default'] },
  },
};
