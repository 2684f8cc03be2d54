import type { Script } from 'tafelbild/script';

export default function ({ inp, outp }: Script) {
  const proposals = { annos: [[0.5, 0.5, 0.4, 0.4]], annoTypes: ['bbox'], annoLabels: ['screen'] };
  for (const path of inp.datasources[0].pictures) outp.requestAnnos(path, proposals);
}
