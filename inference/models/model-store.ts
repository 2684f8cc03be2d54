import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeAtomicallySync } from '../../common/index.js';
import { type Card, cardOf, idOf, scoreText, TASKS, type Task } from './card.js';
import { checkUseInLectures, modelFile, openTrainedModel } from './trained-model.js';

/** So many pushes can be taken back, one after the other. */
const STEPS_BACK = 5;

const choiceSchema = z.partialRecord(z.enum(TASKS), z.string().regex(/^[0-9a-f]+$/));
/** For each task the id of a model, or nothing for the untrained way. */
type Choice = z.infer<typeof choiceSchema>;
const historySchema = z.object({ format: z.literal(1), choices: z.array(choiceSchema).min(1) });
const detailsSchema = z.object({ force: z.boolean() });

const readIfThere = (file: string): Buffer | undefined => (existsSync(file) ? readFileSync(file) : undefined);

const textOf = (choice: Choice): string =>
  TASKS.flatMap((task) => (choice[task] ? `${task} ${choice[task]}` : [])).join(', ') || 'untrained';

/** Why the new model should not replace the one in use, if there is a reason. */
function objectionTo({ figures, data }: Card, inUse?: { id: string; card: Card }): string | undefined {
  const direct = inUse ? figures.others.find(({ id }) => id === inUse.id)?.score : figures.untrained;
  const bar = direct ?? inUse?.card.figures.score;
  if (bar === undefined || figures.score >= bar) return undefined;
  const isSameTest = direct !== undefined || inUse?.card.data.test.sha256 === data.test.sha256;
  return (
    `its ${figures.measure} is ${scoreText(figures.measure, figures.score)}, and that of ` +
    `${inUse ? `the model in use (${inUse.id})` : 'the untrained rule'} is ${scoreText(figures.measure, bar)} on ` +
    `${isSameTest ? 'the same pictures' : 'other pictures ("train --against" measures both alike)'}: ` +
    'use --force to send it anyway'
  );
}

/**
 * A device's trained models. Receiving one and going back only change what is chosen, in one atomic write;
 * `switchOver` puts the choice into `folder`, where a lecture reads it. A power cut at any point loses nothing.
 */
export class ModelStore {
  /** The last is what is wanted now. */
  private choices: Choice[];
  private readonly inUse: Choice = {};

  constructor(readonly folder: string) {
    for (const task of TASKS) {
      const bytes = readIfThere(modelFile(folder, task));
      if (bytes) this.inUse[task] = idOf(bytes);
    }
    this.choices = this.readHistory() ?? [{ ...this.inUse }];
  }

  /** Checks a model and chooses it for the next lecture, or throws to say why not. */
  async receive({ bytes, details }: { bytes: Uint8Array; details?: unknown }): Promise<void> {
    const { id, card, close } = await openTrainedModel(bytes);
    await close();
    checkUseInLectures(card, 'The model');
    const current = this.kept(this.wanted[card.task], card.task);
    if (current?.id === id) return;
    const objection = objectionTo(card, current);
    if (objection && !detailsSchema.safeParse(details).data?.force) throw new Error(objection);
    writeAtomicallySync(this.keptFile(id), bytes);
    this.choose([...this.choices.slice(-STEPS_BACK), { ...this.wanted, [card.task]: id }]);
  }

  /** Takes back the last model that was received. */
  async goBack(): Promise<void> {
    if (this.choices.length === 1) throw new Error('there is no earlier model to go back to');
    this.choose(this.choices.slice(0, -1));
  }

  /** Only for when no lecture is open. A model that was damaged on disk gives way to the untrained way. */
  async switchOver(): Promise<void> {
    for (const task of TASKS) {
      const [file, model] = [modelFile(this.folder, task), this.kept(this.wanted[task], task)];
      if (!model) rmSync(file, { force: true });
      else if (!readIfThere(file)?.equals(model.bytes)) writeAtomicallySync(file, model.bytes);
      this.inUse[task] = model?.id;
    }
  }

  /** For the status, such as `state 3fa2c81d09be` or `untrained (next: objects 77d0a1c4e2f9)`. */
  describe(): string {
    const [now, next] = [textOf(this.inUse), textOf(this.wanted)];
    return now === next ? now : `${now} (next: ${next})`;
  }

  private get wanted(): Choice {
    return this.choices[this.choices.length - 1];
  }

  private keptFile(id: string): string {
    return join(this.folder, 'kept', `${id}.onnx`);
  }

  private kept(id: string | undefined, task: Task): { id: string; bytes: Buffer; card: Card } | undefined {
    if (id === undefined) return undefined;
    for (const file of [this.keptFile(id), modelFile(this.folder, task)]) {
      const bytes = readIfThere(file);
      try {
        if (bytes && idOf(bytes) === id) return { id, bytes, card: cardOf(bytes, file) };
      } catch {
        // A file that was put into the folder by hand, and is no model.
      }
    }
    return undefined;
  }

  private readHistory(): Choice[] | undefined {
    try {
      return historySchema.parse(JSON.parse(readFileSync(join(this.folder, 'history.json'), 'utf8'))).choices;
    } catch {
      return undefined;
    }
  }

  private choose(choices: Choice[]): void {
    writeAtomicallySync(join(this.folder, 'history.json'), `${JSON.stringify({ format: 1, choices })}\n`);
    this.choices = choices;
    const needed = new Set(choices.flatMap((choice) => Object.values(choice).map((id) => this.keptFile(id))));
    const files = readdirSync(join(this.folder, 'kept')).map((name) => join(this.folder, 'kept', name));
    for (const file of files.filter((file) => !needed.has(file))) rmSync(file, { force: true });
  }
}
