import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ballast } from '../support/ballast.js';
import { scratchPaths } from '../support/scratch.js';
import { readmeCommands } from './readme.js';

const pathOf = scratchPaths();
const read = (file) => readFileSync(file, 'utf8');
const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name)),
];

test("the README's commands run, and the script in the manual arrives at the same head hash", async () => {
  const cwd = pathOf('home');
  mkdirSync(cwd);
  expect(readmeCommands.length).toBeGreaterThan(4);
  let last;
  for (const command of readmeCommands) {
    last = await ballast(command, { cwd });
    expect([command, last.status, last.stderr]).toEqual([command, 0, '']);
  }
  const [, script] = /```js\n([^]*?)```/.exec(read('docs/log.md'));
  const input = (await ballast(['export'], { cwd })).stdout;
  const head = execFileSync(process.execPath, ['--input-type=module', '-e', script], { input, encoding: 'utf8' });
  expect(last.stdout).toContain(`Head ${head}`);
});

test('every link leads to a page and a heading', () => {
  const anchorsIn = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(target) && (!anchor || anchorsIn(target).includes(anchor)) ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

test('every setting is in the manual', () => {
  const manual = pages.map(read).join();
  const settings = read('apps/service/src/settings.ts').match(/BALLAST_[A-Z_]+[A-Z](?=:)/g);
  expect(settings.filter((name) => !manual.includes(name))).toEqual([]);
});

test('the image does not run as root, and copies only files that exist and are not ignored', () => {
  const dockerfile = read('Dockerfile');
  expect(dockerfile.match(/^USER .*/gm).at(-1)).toBe('USER node');
  const copied = [...dockerfile.matchAll(/^COPY (?!--)(.*) \S+$/gm)].flatMap(([, files]) => files.split(' '));
  expect(copied.filter((file) => !existsSync(file) || !read('.dockerignore').includes(`!${file}\n`))).toEqual([]);
});
