import { type Script, scoreText } from 'tafelbild/script';
import { numberArgument } from './arguments.js';
import { latestModel, type Round, roundsSoFar } from './rounds.js';

export const ARGUMENTS = {
  goal: { value: 0.95, help: 'The loop ends at this AP50 or accuracy, on pictures that the model never saw' },
};

/** On fewer, a perfect score is mostly luck. */
const LEAST_TEST_PICTURES = 20;

const CAVEAT =
  'The new model never saw the pictures that it is tested on. The last one may have, since the test changes as labels come in.';
const STYLE = `:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif } body { margin: 0 }
table { width: 100%; border-collapse: collapse } th, p { font-weight: 400; font-size: 13px; opacity: 0.7 }
th, td { padding: 0.4rem 1rem 0.4rem 0; border-bottom: 1px solid #8884; text-align: right }`;

function cellsOf({ labelled, accepted, model }: Round, index: number): (string | number)[] {
  const shown = (score?: number) => (model && score !== undefined ? scoreText(model.figures.measure, score) : '–');
  const right = accepted === undefined ? '–' : `${Math.round(100 * accepted)}%`;
  const { score, others } = model?.figures ?? {};
  return [index + 1, labelled, right, model?.testPictures ?? '–', shown(others?.at(0)?.score), shown(score)];
}

function formatTable(rounds: Round[]): string {
  const measure = latestModel(rounds)?.figures.measure ?? 'score';
  const head = [
    'Round',
    'Labelled',
    'Left as proposed',
    'Tested on',
    `Last model's ${measure}`,
    `New model's ${measure}`,
  ];
  const row = (tag: string, cells: (string | number)[]) => `<tr>${cells.map((cell) => `<${tag}>${cell}`).join('')}`;
  const rows = rounds.map((round, index) => row('td', cellsOf(round, index)));
  return `<!doctype html><style>${STYLE}</style><table>${row('th', head)}${rows.join('')}</table><p>${CAVEAT}`;
}

export default function measure(script: Script): void {
  const goal = numberArgument(script, 'goal', 0, 1);
  const rounds = roundsSoFar(script);
  script.outp.addVisualOutput({ html: formatTable(rounds) });

  const model = rounds.at(-1)?.model;
  if (!model) return;
  const { measure, score } = model.figures;
  script.logger.info(`${measure} ${scoreText(measure, score)} on ${model.testPictures} pictures`);
  if (score < goal) return;
  if (model.testPictures >= LEAST_TEST_PICTURES) script.breakLoop();
  else script.logger.info(`That meets the goal, but counts only from ${LEAST_TEST_PICTURES} pictures on`);
}
