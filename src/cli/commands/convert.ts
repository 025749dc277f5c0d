import { defineCommand } from '../command.js';

export default defineCommand({
  summary: 'Write a pipeline.yaml that builds what a MakeRez script does; overwrites nothing',
  operands: ['SCRIPT'],
  flags: {
    output: { value: 'FILE', short: 'o', help: 'The manifest to write (default: pipeline.yaml beside the script)' },
  },
  async run([script], { output }) {
    const { convert } = await import('../makerez/convert.js');
    convert(script, output);
  },
});
