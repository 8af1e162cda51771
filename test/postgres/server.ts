// A throw-away PostgreSQL server on loopback.
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const DEBIAN = '/usr/lib/postgresql';

function findPrograms() {
  const { PG_BIN, PATH = '' } = process.env;
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = PG_BIN ? [PG_BIN] : [...PATH.split(delimiter), ...versions.map((each) => join(DEBIAN, each, 'bin'))];
  const found = folders.find((folder) => ['initdb', 'postgres'].every((name) => existsSync(join(folder, name))));
  if (found) return found;
  throw new Error('PostgreSQL was not found. Install its server, or set PG_BIN to the folder that holds initdb.');
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** Gives the server's URL, without a database, and the function that removes it with all its data. */
export async function startPostgres() {
  const programs = findPrograms();
  const user = unprivilegedUser();
  const folder = mkdtempSync(join(tmpdir(), 'tenon-postgres-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    const password = randomBytes(16).toString('hex');
    writeFileSync(join(folder, 'password'), password);
    if (user) for (const path of [folder, join(folder, 'password')]) chownSync(path, user.uid, user.gid);
    const options = { ...user, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
    const setup = ['-D', 'data', '-U', 'tenon', '--pwfile=password', '--auth=scram-sha-256', '-E', 'UTF8', '--no-sync'];
    execFileSync(join(programs, 'initdb'), setup, { ...options, stdio: 'pipe' });

    const port = await freePort();
    const settings = [`port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=off'];
    const args = ['-D', 'data', ...settings.flatMap((setting) => ['-c', setting])];
    const server = spawn(join(programs, 'postgres'), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
    // SIGQUIT is PostgreSQL's immediate shutdown, and SIGINT its fast one.
    process.once('exit', () => void (server.kill('SIGQUIT') && remove()));
    const exited = once(server, 'exit');
    await new Promise<void>((resolve, reject) => {
      let log = '';
      const read = (chunk: Buffer) => {
        if (!(log += chunk).includes('ready to accept connections')) return;
        server.stderr.off('data', read).resume();
        resolve();
      };
      server.stderr.on('data', read);
      exited.then(() => reject(new Error(`PostgreSQL did not start:\n${log}`)), reject);
    });
    const stop = async () => (server.kill('SIGINT'), await exited, remove());
    return { url: `postgres://tenon:${password}@127.0.0.1:${port}`, stop };
  } catch (error) {
    remove();
    throw error;
  }
}
