# yaml-language-server: $schema=node_modules/rezkit/dist/schema.json
archives:
  - output: rezfiles/game.rez
    root: assets
    ids: src/ids.ts # Commit it, and pipeline.lock: tsc needs it before anything is built.
    assets:
      - { src: "sprites/**/*.{png,aseprite}", use: atlas, name: sprites.json }
      - { src: "maps/*.tmx", use: map }
      - src: fonts/menu.png
        use: font4
        with: { markers: { x: 0, y: 0, height: 15 }, first: 32, count: 95 }
      - { src: "sounds/*", use: sound }
      - { src: "music/*", use: song }
      # Every file that no rule above has taken goes in as it is.
      - { src: "**/*" }
