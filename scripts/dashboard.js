// Bundles the page into dist/dashboard. The service reads it at each request, so a reload shows a new build.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const outdir = 'dist/dashboard';

const { metafile } = await build({
  entryPoints: ['apps/dashboard/src/main.tsx', 'apps/dashboard/src/styles/index.css'].map((entry) => ({
    in: entry,
    out: 'dashboard',
  })),
  outdir,
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome120', 'firefox121', 'safari17.4'],
  metafile: true,
  logLevel: 'warning',
  banner: { js: '/*! The licences of the libraries in this file are in licences.txt, beside it. */' },
});
cpSync('apps/dashboard/public', outdir, { recursive: true });

const packageOf = (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [];
const notices = [...new Set(Object.keys(metafile.inputs).flatMap(packageOf))].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file to go with the bundle.`);
  return `${name} ${version}\n\n${readFileSync(join(folder, licence), 'utf8').trim()}\n`;
});
writeFileSync(join(outdir, 'licences.txt'), notices.join(`\n${'-'.repeat(80)}\n\n`));
