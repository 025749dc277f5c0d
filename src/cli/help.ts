import type { Command, Flag } from './command.js';

export function overview(commands: (readonly [string, Command])[]): string {
  return `rezkit builds a game's assets into Burgerlib RezFile archives.

Usage: rezkit COMMAND [options]

${columns(commands.map(([name, command]) => [synopsis(name, command), command.summary]))}

"rezkit COMMAND --help" lists a command's options; "rezkit --version" gives the version.`;
}

export function commandHelp(name: string, command: Command): string {
  const flags = Object.entries(command.flags).map(([flag, details]) => [spelling(flag, details), details.help]);
  const usage = `${command.summary}.\n\nUsage: rezkit ${synopsis(name, command)}`;
  return flags.length > 0 ? `${usage} [options]\n\n${columns(flags)}` : usage;
}

function synopsis(name: string, { operands, flags }: Command): string {
  const required = Object.values(flags).filter((flag) => flag.required);
  return [name, ...operands, ...required.map(({ short, value }) => `-${short} ${value}`)].join(' ');
}

function spelling(name: string, { short, value }: Flag): string {
  return `${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`;
}

function columns(rows: string[][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}
