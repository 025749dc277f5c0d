// Runs every suite in bench/suites, or those named, and prints a Markdown table for each.
// A suite exports `title`, `method`, and by default an async generator of rows: { name, ours, peer?, target?, met? }.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

const known = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.js$/, ''));
const asked = process.argv.slice(2);
const unknown = asked.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`No suite is called ${unknown.join(' or ')}. There are: ${known.join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, ${process.platform}, Node ${process.version}`);
for (const name of asked.length > 0 ? asked : known) {
  const suite = await import(`./suites/${name}.js`);
  console.log(`\n## ${suite.title}\n\n${suite.method}\n`);
  console.log(`| Measure | rezkit | Peer | Target | Met |\n| --- | --- | --- | --- | --- |`);
  for await (const { name: measure, ours, peer = '', target = '', met } of suite.default()) {
    console.log(`| ${measure} | ${ours} | ${peer} | ${target} | ${met === undefined ? '' : met ? 'yes' : 'no'} |`);
  }
}
