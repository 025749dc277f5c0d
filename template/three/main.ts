import { Font4Bit, playSong } from 'rezkit/runtime';
import { useRez } from 'rezkit/three';
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { openArchive } from './archive';
import { animations } from './ids';
import { onPress } from './input';
import { Label } from './label';
import { AnimatedSprite, type Atlas } from './sprite';

const [WIDTH, HEIGHT] = [960, 528];
/** In blocks and seconds. */
const [RADIUS, TURN, JUMP, GRAVITY] = [2, 0.9, 5, 13];

async function main(): Promise<void> {
  const rez = await openArchive();
  const manager = useRez(rez);
  const loadAtlas = async (): Promise<Atlas> => {
    const json = await rez.json<Atlas>('sprites.json');
    return { ...json, page: await new THREE.TextureLoader(manager).loadAsync(json.meta.image) };
  };
  const loadFont = async (): Promise<Font4Bit> => new Font4Bit(await rez.read('fonts/menu.png'));
  let [atlas, font, block, chime] = await Promise.all([
    loadAtlas(),
    loadFont(),
    new GLTFLoader(manager).loadAsync('models/block.gltf'),
    new THREE.AudioLoader(manager).loadAsync('sounds/coin.wav'),
  ]);
  // Textures change by themselves. three.js knows nothing of atlases and fonts, so those are read again.
  manager.onReload = async () => {
    [atlas, font] = await Promise.all([loadAtlas(), loadFont()]);
  };

  const renderer = new THREE.WebGLRenderer({ antialias: true });
  renderer.setSize(WIDTH, HEIGHT, false);
  document.querySelector('main')?.append(renderer.domElement);
  const camera = new THREE.PerspectiveCamera(40, WIDTH / HEIGHT);
  camera.position.set(5, 3.6, 7);
  camera.lookAt(0, 0, 0);
  const scene = Object.assign(new THREE.Scene(), { background: new THREE.Color(0x3a2a6e) });
  const sun = new THREE.DirectionalLight(0xffe0c0, 2);
  sun.position.set(1, 2, 3);
  scene.add(camera, sun, new THREE.AmbientLight(0xc8b8ff, 1.6));
  for (let x = -2; x <= 2; x++) {
    for (let z = -2; z <= 2; z++) scene.add(block.scene.clone().translateX(x).translateZ(z));
  }

  const listener = new THREE.AudioListener();
  const sound = new THREE.Audio(listener).setBuffer(chime);
  playSong(await rez.read('music/theme.mod'), { context: listener.context, destination: listener.getInput() }).catch(
    console.warn,
  );

  const fox = new AnimatedSprite(animations['sprites/fox']);
  const coins = [1, 2.5, 4, 5.5].map((angle) => {
    const coin = new AnimatedSprite(animations['sprites/coin']);
    coin.position.setFromCylindricalCoords(RADIUS, angle, 1.4);
    return coin;
  });
  const label = new Label();
  scene.add(fox, ...coins);
  camera.add(label);

  let [score, jumpedAt] = [0, -Infinity];
  const heightAt = (time: number): number =>
    Math.max(0, ((JUMP - (GRAVITY * (time - jumpedAt)) / 2000) * (time - jumpedAt)) / 1000);
  onPress(() => {
    listener.context.resume();
    if (heightAt(performance.now()) === 0) jumpedAt = performance.now();
  });
  renderer.setAnimationLoop((time) => {
    const angle = (TURN * time) / 1000;
    fox.position.setFromCylindricalCoords(RADIUS, angle, 0.5 + heightAt(time));
    fox.show(atlas, time, Math.cos(angle - Math.atan2(camera.position.x, camera.position.z)) < 0);
    for (const coin of coins) {
      coin.show(atlas, time);
      if (!coin.visible || coin.position.distanceTo(fox.position) > 0.6) continue;
      coin.visible = false;
      score++;
      sound.stop()?.play();
    }
    if (coins.every(({ visible }) => !visible)) for (const coin of coins) coin.visible = true;
    label.show(font, `Coins ${score}`);
    renderer.render(scene, camera);
  });
}

main();
