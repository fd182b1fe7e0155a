// Asks tsserver, the program behind an editor's TypeScript support, about new files in a copy of the project.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { createInterface } from 'node:readline';
import { copyProject } from '../support/project-copy.js';

const TEXT = "import { addDays } from '#calendar';\n";
const FILES = [
  ['libs/engine/src/new.spec.ts', '.config/tsconfig.tests.json'],
  ['test/rules/new.spec.ts', '.config/tsconfig.tests.json'],
  ['libs/engine/src/new.ts', 'tsconfig.base.json'],
  ['apps/api/src/new.ts', 'tsconfig.base.json'],
  ['apps/console/src/new.tsx', 'apps/console/tsconfig.json'],
  ['.scripts/new.mjs', '.config/tsconfig.scripts.json'],
];

const project = copyProject();
for (const [file] of FILES) writeFileSync(join(project, file), TEXT);
// An old build lies ready to be found by any settings that would prefer it.
const built = join(project, 'dist/libs/calendar/src/index.d.ts');
mkdirSync(dirname(built), { recursive: true });
writeFileSync(built, 'export declare function addDays(): void;\n');

const tsserver = ['node_modules/typescript/lib/tsserver.js', '--disableAutomaticTypingAcquisition'];
const server = spawn(process.execPath, tsserver, { cwd: project, stdio: ['pipe', 'pipe', 'inherit'] });
const lines = createInterface({ input: server.stdout })[Symbol.asyncIterator]();

async function ask(command: string, args: object): Promise<any> {
  server.stdin.write(`${JSON.stringify({ seq: 0, type: 'request', command, arguments: args })}\n`);
  for (let line = await lines.next(); !line.done; line = await lines.next()) {
    const message = line.value.startsWith('{') && JSON.parse(line.value);
    if (message.type !== 'response') continue;
    if (!message.success) throw new Error(message.message);
    return message.body;
  }
  throw new Error('tsserver ended.');
}

afterAll(async () => {
  server.kill();
  await once(server, 'close');
  rmSync(project, { recursive: true });
});

test.each(FILES)('%s takes its settings from %s, and go-to-definition lands in the source', async (name, settings) => {
  const file = join(project, name);
  await ask('updateOpen', { openFiles: [{ file }] });
  const { configFileName } = await ask('projectInfo', { file, needFileNameList: false });
  expect(relative(project, configFileName)).toBe(settings);

  const [definition] = await ask('definition', { file, line: 1, offset: TEXT.indexOf('addDays') + 1 });
  expect(relative(project, definition.file)).toMatch(/^libs\/calendar\/src\//);
  expect(readFileSync(definition.file, 'utf8').split('\n')[definition.start.line - 1]).toMatch(/export \w+ addDays/);
});

test("a test knows Jest's globals, and the source does not", async () => {
  const errorsIn = async (name: string) => {
    const file = join(project, name);
    await ask('updateOpen', { openFiles: [{ file, fileContent: 'export const check = expect(1);' }] });
    return (await ask('semanticDiagnosticsSync', { file })).map(({ text }) => text);
  };
  expect(await errorsIn('test/rules/new.spec.ts')).toEqual([]);
  expect(await errorsIn('libs/engine/src/new.ts')).toEqual(["Cannot find name 'expect'."]);
});
