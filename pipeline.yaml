# yaml-language-server: $schema=dist/schema.json
archives:
  - output: rezfiles/game.rez
    root: assets
    ids: [rezfiles/game.ts, rezfiles/game.h]
    compress: auto
    effort: best
    assets:
      - src: fonts/tiny.png
        use: font3
        with: { cell: [1, 5], chars: "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ" }
      - src: fonts/menu.png
        use: font4
        with: { markers: { x: 0, y: 0, height: 15 }, first: 32, count: 95 }
      - { src: "music/*.mod", use: song }
      - { src: sounds/win.wav, use: sound, with: { encoding: ms-adpcm } }
      - { src: "sounds/*.wav", use: sound }
      - { src: "levels/*.tmx", use: map }
      - { src: "sprites/*.png", use: atlas, name: sprites.json }
      - { src: "**/*", exclude: "**/*.tsx" }
