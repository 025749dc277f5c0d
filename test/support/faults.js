// Preloaded into a build to break it at a chosen point.
// KILL_AT=n kills the process in its nth change to the disk. DISK_ROOM=n fails every write after n bytes.
// HELD=name makes that file behave as one that is open on Windows; SCANNED=n refuses n renames. TRACE=1 prints flushes and renames.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename } from 'node:path';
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
  const { renameSync, fsyncSync } = fs;
  let scans = Number(process.env.SCANNED ?? 0);
  const trace = (line) => process.env.TRACE && writeSync(1, `${line}\n`);
  fs.renameSync = (from, to) => {
    if (scans-- > 0 || (basename(to) === process.env.HELD && fs.existsSync(to)))
      throw Object.assign(new Error('EPERM'), { code: 'EPERM', syscall: 'rename' });
    trace(`rename ${from} ${basename(to)}`);
    renameSync(from, to);
  };
  fs.fsyncSync = (descriptor) => {
    if (process.env.TRACE) trace(`flush ${fs.readlinkSync(`/proc/self/fd/${descriptor}`)}`);
    fsyncSync(descriptor);
  };
  syncBuiltinESMExports();
}
