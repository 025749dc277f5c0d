// biome-ignore-all format: an octave, or two semitones, to a line
import type { Song } from '../../../formats/song.js';
import type { Rules } from '../../../formats/song-rules.js';

/** ProTracker's periods from the C three octaves below middle C. Its rounding follows no formula. */
export const AMIGA_PERIODS = [
  3424, 3232, 3048, 2880, 2712, 2560, 2416, 2280, 2152, 2032, 1920, 1812,
  1712, 1616, 1524, 1440, 1356, 1280, 1208, 1140, 1076, 1016, 960, 907,
  856, 808, 762, 720, 678, 640, 604, 570, 538, 508, 480, 453,
  428, 404, 381, 360, 339, 320, 302, 285, 269, 254, 240, 226,
  214, 202, 190, 180, 170, 160, 151, 143, 135, 127, 120, 113,
  107, 101, 95, 90, 85, 80, 75, 71, 67, 63, 60, 56,
  53, 50, 47, 45, 42, 40, 37, 35, 33, 31, 30, 28,
];

/** The periods of one octave in eighths of a semitone, from the B below its C. */
const FINE_PERIODS = [
  907, 900, 894, 887, 881, 875, 868, 862, 856, 850, 844, 838, 832, 826, 820, 814,
  808, 802, 796, 791, 785, 779, 774, 768, 762, 757, 752, 746, 741, 736, 730, 725,
  720, 715, 709, 704, 699, 694, 689, 684, 678, 675, 670, 665, 660, 655, 651, 646,
  640, 636, 632, 628, 623, 619, 614, 610, 604, 601, 597, 592, 588, 584, 580, 575,
  570, 567, 563, 559, 555, 551, 547, 543, 538, 535, 532, 528, 524, 520, 516, 513,
  508, 505, 502, 498, 494, 491, 487, 484, 480, 477, 474, 470, 467, 463, 460, 457,
  453, 450, 447, 443, 440, 437, 434, 431,
];

/** ProTracker's table for finetunes differs from FastTracker's in these. */
const PROTRACKER_FINE_PERIODS = FINE_PERIODS.with(99, 444).with(100, 441);

/** A song carries the tables that its tuning reads, so that the player need not. */
export const PERIOD_TABLES: Partial<Record<Rules['tuning'], Partial<Song>>> = {
  paula: { periods: AMIGA_PERIODS, finePeriods: PROTRACKER_FINE_PERIODS },
  xmAmiga: { finePeriods: FINE_PERIODS },
};
