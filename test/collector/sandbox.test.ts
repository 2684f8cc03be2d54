import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { completeConfig } from '../../collector/config.js';
import { findMeans, type Means } from '../../collector/sandbox/means.js';
import { Sandbox } from '../../collector/sandbox/sandbox.js';
import { folderWith, pipelineOf, script, task, testPipelines } from '../support/pipelines.js';
import { scratch } from '../support/scratch.js';
import { listen } from './access/visitor.js';

const { landlock, supervisor } = findMeans();
const NODE = '#!/usr/bin/env node\n';

/** The script's own folder holds the data folder, the settings and a key, which is as badly as they can lie. */
function newPlace() {
  const names = [
    'own/notes',
    'own/data/admin-token',
    'own/data/run/input',
    'own/etc/collector.yaml',
    'own/etc/tls.key',
    'other/file',
  ];
  const root = folderWith(Object.fromEntries(names.map((name) => [name, 'content'])));
  symlinkSync(join(root, 'own/data'), join(root, 'own/link'));

  async function run(source: string, { scripts = {}, means = undefined as Means, ports = [] } = {}) {
    const file = join(folderWith({ 'own/script': source }, root), 'own/script');
    chmodSync(file, 0o755);
    const key = join(root, 'own/etc/tls.key');
    const config = completeConfig({ scripts, web: { tls: { cert: key, key } } });
    const sandbox = new Sandbox({
      data: join(root, 'own/data'),
      config,
      configFile: join(root, 'own/etc/collector.yaml'),
      means,
    });
    const grant = { read: [join(root, 'own')], write: [join(root, 'own/data/run')], ports };
    let excess: string | undefined;
    const onExcess = (cause: string) => {
      excess = cause;
      end();
    };
    const { child, end } = sandbox.start([file], {
      grant,
      cwd: join(root, 'own/data/run'),
      env: { ROOT: root },
      onExcess,
    });
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    return { lines: stdout.split('\n').filter(Boolean), stderr, code, excess };
  }
  return { root, names, run };
}

/** A shell script that prints each of the commands that succeeds. */
const trying = (...commands: string[]) =>
  `#!/bin/sh\n${commands.map((command) => `(${command}) > /dev/null 2>&1 && echo '${command}'`).join('\n')}\n`;

test.skipIf(!landlock)('a script, and whatever it starts, reaches its own files and no secret', async () => {
  const allowed = ['cat $ROOT/own/notes', 'cat input', 'mkdir a && echo > a/b && rm -r a', 'mktemp', 'node -e 0'];
  const refused = [
    ...['data/admin-token', 'link/admin-token', 'etc/collector.yaml', 'etc/tls.key'].map(
      (name) => `cat $ROOT/own/${name}`,
    ),
    ...['cat ../admin-token', 'ln ../admin-token hard', 'ln -s ../admin-token soft', 'mv ../admin-token .'],
    ...['cat $ROOT/other/file', 'echo > $ROOT/own/notes', 'echo > ../collector.yaml'],
    ...['environ', 'cmdline'].map((name) => `cat /proc/${process.pid}/${name}`),
  ];
  expect((await newPlace().run(trying(...allowed, ...refused))).lines).toEqual(allowed);
});

test.skipIf(!landlock)('the settings open further folders, but not the secrets in them', async () => {
  const { root, run } = newPlace();
  const commands = ['cat $ROOT/other/file', 'echo > $ROOT/other/new', 'cat $ROOT/own/data/admin-token'];
  expect((await run(trying(...commands), { scripts: { read: [root] } })).lines).toEqual(commands.slice(0, 1));
  expect((await run(trying(...commands), { scripts: { write: [root] } })).lines).toEqual(commands.slice(0, 2));
});

test.skipIf(landlock < 4)('a script connects only to the ports that it is given', async () => {
  const ports = await Promise.all([0, 1, 2].map(() => listen((_, response) => response.end())));
  const source = `${NODE}(async () => { for (const port of [${ports}])
    console.log(await fetch('http://127.0.0.1:' + port).then(({ status }) => status, ({ cause }) => cause.code)); })()`;
  const { lines } = await newPlace().run(source, { ports: [ports[0]], scripts: { ports: [ports[1]] } });
  expect(lines).toEqual(['200', '200', 'EACCES']);
});

test.skipIf(landlock < 6)('a script cannot signal the collector', async () => {
  expect((await newPlace().run(trying('kill -0 $$', `kill -0 ${process.pid}`))).lines).toEqual(['kill -0 $$']);
});

test.skipIf(!supervisor)(
  'what a script has sent into the background ends with it, and its temporary files go',
  async () => {
    const source =
      "#!/bin/sh\nsetsid sh -c 'echo $$ > pid; exec sleep 60' &\nuntil [ -s pid ]; do :; done; cat pid; mktemp";
    const [pid, temporary] = (await newPlace().run(source)).lines;
    expect([pid, existsSync(`/proc/${pid}`)]).toEqual([expect.stringMatching(/^\d+$/), false]);
    await expect.poll(() => existsSync(temporary)).toBe(false);
  },
);

test.skipIf(process.platform !== 'linux')(
  'the limit on memory holds for all processes of a script together',
  async () => {
    const holding = "node -e 'globalThis.kept = Buffer.alloc(60e6, 1); setTimeout(() => {}, 60e3)' &\n";
    const { excess } = await newPlace().run(`#!/bin/sh\n${holding.repeat(2)}wait`, {
      scripts: { memoryMegabytes: 100 },
    });
    expect(excess).toContain('limit of 100 MB');
  },
);

test.skipIf(!supervisor)('a script whose program is missing is told so', async () => {
  const { code, stderr } = await newPlace().run('#!/no/such/program\n');
  expect([code, stderr]).toEqual([126, expect.stringContaining('check its first line')]);
});

test("without Landlock, Node's permission model keeps a script from reading a secret", async () => {
  const { root, names, run } = newPlace();
  const source = `${NODE}const fs = require('fs'); fs.writeFileSync('output', 'written');
    for (const name of ${JSON.stringify(names)}) try { fs.readFileSync(process.env.ROOT + '/' + name); console.log(name); } catch {}`;
  expect(await run(source, { means: { landlock: 0 } })).toMatchObject({
    lines: ['own/notes', 'own/data/run/input'],
    stderr: '',
  });
  expect(readFileSync(join(root, 'own/data/run/output'), 'utf8')).toBe('written');
});

test.for([
  ['reads the token', 'fs.readFileSync(token);', /EACCES|restricted/],
  [
    'has it handed out',
    "process.send({ result: { annoRequests: [], outputs: [{ kind: 'download', file: token }] } });",
    /none of its folders/,
  ],
  [
    'has it shown as a picture',
    'process.send({ result: { annoRequests: [{ picture: { path: token } }], outputs: [] } });',
    /none of its folders/,
  ],
  [
    "rewrites its project's manifest",
    "fs.writeFileSync(s.getPath('../../manifests/own.json', 'static'), '');",
    /EACCES|restricted/,
  ],
  ['takes too much memory', 'const kept = Buffer.alloc(400e6, 1); while (kept[0]);', /limit of 300 MB/],
] as const)("a pipeline's script fails if it %s", async ([, body, error]) => {
  const data = scratch();
  const source = `import fs from 'node:fs'; const token = ${JSON.stringify(join(data, 'admin-token'))};
    export default (s) => { fs.writeFileSync(s.getPath('kept', 'static'), ''); ${body} };`;
  const files = { 'p.json': pipelineOf([0, [1], script('a.js')], [1, null, task()]), 'a.js': source };
  const run = await (await testPipelines({ data, files, config: { scripts: { memoryMegabytes: 300 } } })).start(
    'own.p',
  );
  await run.reaches('failed');
  expect((await run.element(0)).error).toMatch(error);
  expect(existsSync(join(data, 'pipelines/projects/own/kept'))).toBe(true);
});
