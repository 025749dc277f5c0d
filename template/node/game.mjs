import { fileSource } from 'rezkit/node';
import { RezFile } from 'rezkit/runtime';

const rez = await RezFile.open(fileSource(new URL('rezfiles/game.rez', import.meta.url)));

const greeting = await rez.load('hello.txt');
console.log(new TextDecoder().decode(greeting));
rez.release('hello.txt');

rez.close();
