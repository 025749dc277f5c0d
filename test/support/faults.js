// Preloaded into a build to break it at a chosen point.
// KILL_AT=n kills the process in its nth change to the disk. DISK_ROOM=n fails every write after n bytes.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const LAST_STANDARD_STREAM = 2;
let stepsLeft = Number(process.env.KILL_AT ?? Infinity);
let room = Number(process.env.DISK_ROOM ?? Infinity);

function step(lastAct) {
  if (--stepsLeft > 0) return;
  lastAct?.();
  process.kill(process.pid, 'SIGKILL');
}

if (isMainThread) {
  const { writeSync } = fs;
  fs.writeSync = (descriptor, bytes, offset, length, position) => {
    if (descriptor <= LAST_STANDARD_STREAM || typeof length !== 'number')
      return writeSync(descriptor, bytes, offset, length, position);
    step(() => writeSync(descriptor, bytes, offset, length >> 1, position));
    if (room === 0) throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC', syscall: 'write' });
    const written = writeSync(descriptor, bytes, offset, Math.min(length, room), position);
    room -= written;
    return written;
  };
  for (const name of ['renameSync', 'rmSync', 'mkdirSync']) {
    const original = fs[name];
    fs[name] = (...args) => {
      step();
      return original(...args);
    };
  }
  syncBuiltinESMExports();
}
