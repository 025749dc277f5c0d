import { defineCommand } from '../command.js';
import { ARCHIVE_FLAGS, codecWord, withArchive } from '../open-archive.js';
import { table } from '../table.js';
import { plain, print } from '../terminal.js';

export default defineCommand({
  summary: "List an archive's resources",
  operands: ['ARCHIVE'],
  flags: { json: { help: 'Print an array of { id, name, size, packedSize, codec }' }, ...ARCHIVE_FLAGS },
  run: ([path], flags) =>
    withArchive(path, flags, ({ entries }) => {
      if (flags.json) {
        const list = entries.map(({ id, name = null, size, packedSize, codec }) => ({
          id,
          name,
          size,
          packedSize,
          codec: codecWord(codec),
        }));
        return print(JSON.stringify(list, null, 2));
      }
      const rows = entries.map(({ id, size, packedSize, codec, type, fixed, name }) =>
        [id, size, packedSize, codecWord(codec), type ?? '-', fixed ? 'fixed' : 'movable', name ?? '(no name)'].map(
          (cell) => plain(String(cell)),
        ),
      );
      return print(table([['id', 'size', 'packed', 'codec', 'type', 'memory', 'name'], ...rows], [0, 1, 2]));
    }),
});
