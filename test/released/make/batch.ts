import { join } from 'node:path';
import { seededRandom } from '../../../common/index.js';
import { drawBoard } from '../../support/training-pictures.js';
import type { Build } from '../build.js';
import { backdate } from '../folders.js';
import { restoreModel } from '../models.js';
import { keep, write } from './files.js';

const AS_IT_IS = 'p f0 w448 h224 v60\ni w448 h224 f0 v60 r0 p0 y0 n"x.png"\n';
const PROJECT = {
  'config.yaml': `datasets: datasets.csv
models: models.csv
data_prep: { out_dir: out, resize_width: 224, hugin_scripts: hugin }
ludwig: { models_idx: 0, out_dir: predict }
`,
  'datasets.csv': 'lecture,lecture_date,img_dir,pto_flat,pto_pc,crop_spec\nAlgebra,20261019,stills,,,220x110+2+0\n',
  'models.csv': 'model_name,model_path,img_filter_spec\nstates,../models,\n',
  'hugin/20261019_Algebra_flat.pto': AS_IT_IS,
  'hugin/20261019_Algebra_pc.pto': AS_IT_IS,
};

/** A finished batch with its ledger, and the board states that the trained model gave. */
export async function makeBatch(release: Build, out: string): Promise<void> {
  const project = join(release.cwd, 'batch');
  for (const [name, text] of Object.entries(PROJECT)) write(join(project, name), text);
  for (const lines of [0, 2]) await drawBoard(join(project, `stills/${lines}.jpg`), lines, seededRandom(5));
  restoreModel(release, out, 'state');
  // A step's output is the next one's input, and the ledger notes its time. So each round settles one more step.
  for (let round = 0; round < 4; round++) {
    backdate(release.cwd);
    await release.run('batch', 'batch/config.yaml', '--cores', '1');
  }
  keep(project, join(out, 'batch'));
}
