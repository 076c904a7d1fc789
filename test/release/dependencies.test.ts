import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const json = (file) => JSON.parse(readFileSync(file, 'utf8'));
const [{ dependencies }, { packages }] = [json('package.json'), json('package-lock.json')];
const PERMISSIVE = ['MIT', 'ISC', 'Apache-2.0', 'BSD-2-Clause', 'BSD-3-Clause', '0BSD', 'Unlicense', 'PSF-2.0'];

function importedUnder(...folders) {
  const files = folders.flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)));
  const source = files.filter((file) => /\.tsx?$/.test(file)).map((file) => readFileSync(file, 'utf8'));
  const imports = source.join().matchAll(/(?:from |import\(?|resolve\(|\.url\)\() ?'((?:@[\w-]+\/)?\w[\w.-]*)[/']/g);
  return new Set([...imports].map(([, name]) => name));
}

/** The dashboard's libraries are development dependencies, but they ship inside its bundle. */
function bundled() {
  const names = new Set([...importedUnder('apps/dashboard')].filter((name) => packages[`node_modules/${name}`]));
  for (const name of names) for (const needed in packages[`node_modules/${name}`].dependencies) names.add(needed);
  return [...names].map((name) => `node_modules/${name}`);
}

function licenceOf(path) {
  const manifest = join(path, 'package.json');
  return packages[path].license ?? (existsSync(manifest) ? json(manifest).licenses?.[0].type : undefined);
}

const shipped = [...Object.keys(packages).filter((path) => path && !packages[path].dev), ...bundled()];

test('everything that ships has a permissive licence', () => {
  expect(shipped.length).toBeGreaterThan(100);
  expect(shipped.map((path) => [path, licenceOf(path)]).filter(([, licence]) => !PERMISSIVE.includes(licence))).toEqual(
    [],
  );
});

test('nothing that ships needs a compiler', () => {
  // Scarf's script only reports installs, and package.json switches that off.
  expect(shipped.filter((path) => packages[path].hasInstallScript)).toEqual(['node_modules/@scarf/scarf']);
});

test('every runtime dependency is imported, or is a peer or the types of one that is', () => {
  const imported = importedUnder('apps', 'libs');
  const peers = [...imported].flatMap((name) => Object.keys(packages[`node_modules/${name}`]?.peerDependencies ?? {}));
  const isUsed = (name) => imported.has(name.replace('@types/', '')) || peers.includes(name);
  expect(Object.keys(dependencies).filter((name) => !isUsed(name))).toEqual([]);
});

test('the lock file names no registry', () => {
  expect(Object.keys(packages).filter((path) => packages[path].resolved)).toEqual([]);
});
