import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { JSDOM } from 'jsdom';
import { toDot, toMermaid } from 'tenon-di/diagram';
import { describe, expect, it } from 'vitest';
import { appOf, checkout, moduleOf, refusal, tenon } from './project.js';

const sound = appOf(`service('App', ['Db']), service('Db', [], 'singleton')`);
const broken = appOf(`service('App', ['Mailer']), service('A', ['B']), service('B', ['A'])`);

describe('the command line', () => {
  it.each([['--help'], ['-h'], ['help'], ['why', '--help']])('prints help for %s', (...args) => {
    const { status, stdout } = tenon(args);
    expect(status).toBe(0);
    expect(stdout).toContain('tenon why <module> <service>');
  });

  it("prints the package's version", () => {
    const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
    expect(tenon(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  });

  it.each([
    ['', 'Name a command: check, graph or why.'],
    ['verify a.js', 'There is no command "verify". Use check, graph or why.'],
    ['check', 'Missing <module>. Write: tenon check <module>'],
    ['why a.js', 'Missing <service>. Write: tenon why <module> <service>'],
    ['check a.js b.js', 'Unexpected argument "b.js". Write: tenon check <module>'],
    ['check a.js --fast', "Unknown option '--fast'."],
    ['check a.js --export', "Option '--export <value>' argument missing."],
    ['graph a.js --format png', 'There is no format "png". Use mermaid, dot, json or svg.'],
    ['check a.js --format dot', 'Only "tenon graph" takes --format.'],
    ['graph a.js --limit 3', 'Only "tenon why" takes --limit.'],
    ['why a.js Db --limit 0', '--limit takes a whole number from 1 up, not "0".'],
  ])('refuses "tenon %s"', (line, message) => {
    expect(refusal(line.split(' ').filter(Boolean))).toBe(`tenon: ${message}\nSee "tenon --help".\n`);
  });
});

describe('tenon check', () => {
  it('passes a sound container without building anything', () => {
    expect(tenon(['check', sound])).toEqual({ status: 0, stdout: 'No problems in 2 services.\n', stderr: '' });
  });

  it('numbers the problems and exits 1', () => {
    const { status, stdout } = tenon(['check', broken]);
    expect(status).toBe(1);
    expect(stdout.match(/^\d\) \w+/gm)).toEqual(['1) CYCLE', '2) MISSING_BINDING']);
    expect(stdout).toContain('Mailer');
    expect(stdout).toMatch(/\n\nFound 2 problems in 3 services\.\n$/);
  });

  it('prints every one of 1,000 problems', () => {
    const file = appOf(`...Array.from({ length: 1000 }, (_, i) => service('S' + i, ['Gone' + i]))`);
    expect(tenon(['check', file]).stdout.match(/^\d+\) MISSING_BINDING/gm)).toHaveLength(1000);
  });

  it('counts a container that cannot be made as a problem', () => {
    const file = appOf(`service('Db'), service('Db')`);
    const report = expect.stringMatching(/^1\) DUPLICATE_BINDING: [^]*Found 1 problem while loading/);
    expect(tenon(['check', file])).toEqual({ status: 1, stdout: report, stderr: '' });
    expect(tenon(['graph', file])).toEqual({ status: 1, stdout: '', stderr: report });
  });

  it("lists the problems that the module's own verify() throws", () => {
    const { status, stdout } = tenon(['check', moduleOf(`new Container([service('A', ['X', 'Y'])]).verify();`)]);
    expect(status).toBe(1);
    expect(stdout.match(/^\d\) \w+/gm)).toEqual(['1) MISSING_BINDING', '2) MISSING_BINDING']);
  });

  const unlisted = moduleOf(`
    export class Sound {}
    class Broken {}
    Injectable()(Sound);
    Injectable({ deps: ['Gone'] })(Broken);
    export const app = new Container(), handlers = [Sound, Broken], port = 80;`);

  it('does not pass a container in which it has found nothing to check', () => {
    expect(refusal(['check', unlisted])).toMatch(/nothing to check[^]*--root/);
  });

  it('reaches unlisted classes through --root', () => {
    expect(tenon(['check', unlisted, '--root', 'Sound']).stdout).toBe('No problems in 1 service.\n');
    const { status, stdout } = tenon(['check', unlisted, '--root', 'Sound', '--root', 'handlers']);
    expect(status).toBe(1);
    expect(stdout).toContain('Found 1 problem in 2 services.');
  });

  it('refuses a root that is not exported, or is not a key', () => {
    expect(refusal(['check', unlisted, '--root', 'Broken'])).toContain('has no export "Broken"');
    expect(refusal(['check', unlisted, '--root', 'port'])).toContain('Each --root must name a key');
  });
});

describe('tenon graph', () => {
  it('prints a broken graph too, as JSON, as DOT, and by default as Mermaid', () => {
    const graph = JSON.parse(tenon(['graph', broken, '--format', 'json']).stdout);
    expect(graph.nodes.map((node: any) => node.name).sort()).toEqual(['A', 'App', 'B', 'Mailer']);
    expect(graph.problems).toHaveLength(2);
    expect(tenon(['graph', broken])).toEqual({ status: 0, stdout: toMermaid(graph), stderr: '' });
    expect(tenon(['graph', broken, '--format=dot']).stdout).toBe(toDot(graph));
  });

  it('draws SVG', () => {
    const { stdout } = tenon(['graph', sound, '--format', 'svg']);
    const svg = new JSDOM(stdout, { contentType: 'image/svg+xml' }).window.document;
    const texts = [...svg.querySelectorAll('text')].map((text) => text.textContent);
    expect(texts.sort()).toEqual(['App', 'Db', 'singleton', 'transient']);
  });
});
