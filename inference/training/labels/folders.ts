import { relative } from 'node:path';
import type { Content, Format } from './format.js';
import type { LabelledPicture } from './label-set.js';
import { placesFor } from './picture-files.js';
import { formatSidecar, modelsPartOf, originIn, readSidecar, SIDECAR, type SidecarEntry } from './sidecar.js';

const folderNameOf = (label: string): string => label.replace(/[/\\:*?"<>|\p{Cc}]|^\./gu, '_');

/** One folder for each class, with the pictures inside at any depth. */
export const folders: Format = {
  holds: ['picture labels'],

  async read({ root, files }) {
    const sidecar = readSidecar(root);
    const pictures = files.map((path): LabelledPicture => {
      const file = relative(root, path);
      const [folder, below] = file.split('/');
      const labels = below ? [{ name: folder.normalize(), ...originIn(sidecar.get(file), folder) }] : [];
      return { file, path, unit: 'shares', labels, annotations: [] };
    });
    return { tree: [], pictures };
  },

  async write({ pictures }, losses) {
    const sorted = pictures.flatMap(({ file, path, labels: [label, ...more] }) => {
      if (!label || !path) {
        losses.add(label ? 'pictures left out because they were not found' : 'pictures without a label left out');
        return [];
      }
      const text = folderNameOf(label.name);
      losses.add('pictures that keep only their first label', Number(more.length > 0));
      losses.add('labels changed to be the name of a folder', Number(text !== label.name));
      return {
        path,
        label: { ...label, text },
        file: file.startsWith(`${text}/`) ? file.slice(text.length + 1) : file,
      };
    });
    const files = new Map<string, Content>();
    const entries: SidecarEntry[] = [];
    for (const folder of new Set(sorted.map(({ label }) => label.text))) {
      const members = sorted.filter(({ label }) => label.text === folder);
      for (const [index, place] of placesFor(members.map(({ file }) => file)).entries()) {
        const { path, label } = members[index];
        files.set(`${folder}/${place}`, { copyOf: path });
        entries.push({ at: `${folder}/${place}`, byModel: modelsPartOf([label]) });
      }
    }
    return files.set(SIDECAR, formatSidecar(entries));
  },
};
