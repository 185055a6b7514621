// The sizes that the search is measured on, and the marks to meet.
//
// `a` and `mv` are the lowest values known before Twinplot's search, from long annealing runs and from blocksdesign;
// neither is proved optimal. `peerA` and `peerSeconds` are the medians recorded for the R package blocksdesign 4.9 on
// its fastest route, `blocks(u, 2, b)`, on one thread of a shared two-core AMD EPYC.

/** @typedef {{ u: number, b: number, k: number, a: number, mv: number, peerA?: number, peerSeconds?: number }} Mark */

/** @type {Mark[]} */
export const MARKS = [
  { u: 13, b: 6, k: 10, a: 2484.3333, mv: 3, peerA: 2484.3333, peerSeconds: 1.1 },
  { u: 20, b: 8, k: 15, a: 11769.0517, mv: 2.82759, peerA: 11769.0517, peerSeconds: 0.85 },
  { u: 18, b: 9, k: 20, a: 35394.7846, mv: 3.12821 },
  { u: 15, b: 10, k: 20, a: 54416, mv: 3.6 },
  { u: 36, b: 12, k: 90, a: 1382274, mv: 2.66667, peerA: 1382274, peerSeconds: 0.03 },
  { u: 269, b: 12, k: 84, a: 462536.5333, mv: 2.08333 },
  { u: 40, b: 16, k: 67, a: 1451657, mv: 2.875, peerA: 1451657, peerSeconds: 0.46 },
  { u: 24, b: 20, k: 12, a: 108056.5714, mv: 6, peerA: 108056.5714, peerSeconds: 0.62 },
  { u: 60, b: 20, k: 20, a: 139943.7778, mv: 2.72667, peerA: 139943.7778, peerSeconds: 0.59 },
  { u: 100, b: 20, k: 80, a: 2575550, mv: 2.4 },
  { u: 91, b: 21, k: 70, a: 2242025.4078, mv: 2.52344, peerA: 2242228.2695, peerSeconds: 0.57 },
  { u: 105, b: 21, k: 80, a: 2844857.8747, mv: 2.42042 },
  { u: 100, b: 25, k: 64, a: 2708550, mv: 2.53333, peerA: 2709603.7513, peerSeconds: 0.59 },
  { u: 83, b: 27, k: 42, a: 1419701.3397, mv: 2.75484, peerA: 1419975.9748, peerSeconds: 0.69 },
  { u: 180, b: 29, k: 30, a: 477526.0178, mv: 2.34967, peerA: 477600.5242, peerSeconds: 0.85 },
  { u: 105, b: 30, k: 56, a: 3101536.1982, mv: 2.64389, peerA: 3101685.6446, peerSeconds: 0.72 },
  { u: 86, b: 38, k: 12, a: 185640.7044, mv: 3.2649, peerA: 185765.9335, peerSeconds: 0.69 },
  { u: 190, b: 48, k: 50, a: 5927069.7206, mv: 2.63358, peerA: 5927559.8673, peerSeconds: 1.75 },
  { u: 60, b: 50, k: 22, a: 2843372.4279, mv: 6.64865, peerA: 3112027.3684, peerSeconds: 0.39 },
  { u: 200, b: 60, k: 20, a: 1203969.037, mv: 2.77808, peerA: 1204157.8595, peerSeconds: 1.39 },
  { u: 100, b: 80, k: 15, a: 3207920.7429, mv: 6.5084, peerA: 3349033.8952, peerSeconds: 0.72 },
  { u: 300, b: 100, k: 18, a: 2828842.9678, mv: 2.8169, peerA: 2828994.1797, peerSeconds: 4.33 },
  { u: 600, b: 200, k: 18, a: 11417312.0353, mv: 2.82483, peerA: 11417479.3123, peerSeconds: 11.1 },
  { u: 1000, b: 500, k: 12, a: 39554398.9113, mv: 3.49006, peerA: 39554398.9113, peerSeconds: 35.36 },
];
