import { playSong, Sound } from 'rezkit/runtime';

export const SONG = 'music/theme.mod';
const VOLUME = 0.6;

/** Plays straight from the archive, and holds nothing: what was played stays cached until the arena needs the room. */
export class Audio {
  #rez;
  #context = new AudioContext();
  #output = new GainNode(this.#context, { gain: VOLUME });
  #song;

  constructor(rez) {
    this.#rez = rez;
    this.#output.connect(this.#context.destination);
    addEventListener('keydown', ({ code }) => {
      if (code === 'KeyM') this.#output.gain.value = this.#output.gain.value ? 0 : VOLUME;
    });
    // Browsers keep a page silent until it has been touched.
    for (const gesture of ['keydown', 'pointerup']) addEventListener(gesture, () => this.#context.resume());
  }

  async startSong() {
    // These bytes are locked in place until they are released. The audio thread takes a copy.
    const bytes = await this.#rez.load(SONG);
    try {
      if (this.#song) await this.#song.play(bytes);
      else this.#song = await playSong(bytes, { context: this.#context, destination: this.#output, looping: true });
    } finally {
      this.#rez.release(bytes);
    }
  }

  async play(name, playbackRate = 1) {
    const sound = await Sound.open(this.#rez, `sounds/${name}.wav`);
    const buffer = sound.toAudioBuffer(this.#context);
    sound.shutdown();
    if (this.#context.state !== 'running') return;
    const source = new AudioBufferSourceNode(this.#context, { buffer, playbackRate });
    source.connect(this.#output);
    source.start();
  }
}
