// Watches the working folder with rezkit, or with the AssetPack that a module exports, and tells its parent of each build.
// Asked anything, it answers with its memory after garbage collection and the processor time that it has used.
const [assetPack] = process.argv.slice(2);

if (assetPack) {
  (await import(assetPack)).default.watch(() => process.send('built'));
} else {
  const { watch } = await import('rezkit');
  watch({ onBuild: () => process.send('built'), onError: (error) => console.error(error.message) });
}

process.on('message', (question) => {
  if (question === 'memory') globalThis.gc();
  process.send({ ...process.memoryUsage(), ...process.cpuUsage() });
});
