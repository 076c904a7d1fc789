// Node spends over a second finding and compiling the thousand files behind a command. As a few files they load in a third of that.
import { build } from 'esbuild';

await build({
  entryPoints: ['dist/apps/cli/src/main.js'],
  outdir: 'dist/bundle',
  bundle: true,
  splitting: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  logLevel: 'error',
  // Decorators need their metadata before any part loads, and CommonJS packages need `require`.
  banner: {
    js: "import 'reflect-metadata'; import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  external: [
    // These find files of their own at run time, or are reached through `require` as well.
    ...['reflect-metadata', 'libsql', 'pg', 'pino', 'kafkajs', 'highs', 'javascript-lp-solver', 'swagger-ui-dist'],
    // Nest looks for these, and Ballast does not use them.
    ...['@nestjs/microservices', '@nestjs/websockets', '@fastify/*', 'class-transformer', 'class-validator'],
  ],
});
