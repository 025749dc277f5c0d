# yaml-language-server: $schema=node_modules/rezkit/dist/schema.json
archives:
  - output: rezfiles/game.rez
    root: assets
    ids: [rezfiles/game.ts, rezfiles/game.h]
    assets:
      - src: fonts/tiny.png
        use: font3
        with: { cell: [1, 5], chars: "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ" }
      # Every file that no rule above has taken goes in as it is.
      - src: "**/*"
