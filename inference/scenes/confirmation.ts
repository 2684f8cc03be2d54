import type { Box, Picture } from '../../capture/index.js';
import type { Report } from '../explain/trace.js';
import { sum } from '../image/statistics.js';
import type { TextDetector } from '../models/text-detector.js';
import {
  correlateDetail,
  cutOut,
  type Frame,
  hasMoved,
  MOMENT_SECONDS,
  measureChange,
  measureCover,
  WHOLE,
} from './frames.js';
import { findWriting } from './page-content.js';

interface Sample extends Frame {
  lines: Box[];
  /** It stood still, and came all at once. */
  isCutTo: boolean;
}

/** Correlations. Below the first, a line is another line; below the second, a picture is another picture. */
const [SAME_LINE, SAME_PICTURE] = [0.6, 0.3];
/** As a share of the view's width: about two words. */
const NEW_WRITING = 0.12;
/** A deck of photographs has no writing. No window shows this many unrelated pictures, each still and each at a stroke. */
const PICTURES = 3;
/** The share of the pixels that a cut changes, in every part of the picture. */
const CUT = 0.3;
const SAMPLES_KEPT = 6;
/** So many views are read at once. After that, one in so many seconds, so that a false surface costs little. */
const [EAGER_SAMPLES, REST_SECONDS] = [12, 20];
/** Pixels of a frame: the detail that is compared, and how far a camera's shake may have moved it. */
const [DETAIL, SHAKE] = [{ radius: 4 }, [0, -2, 2]];
const QUARTERS = [0, 0.25, 0.5, 0.75].map((left) => ({ ...WHOLE, left, width: 0.25 }));

/** Watches a surface that is said to be a screen, until its content has changed as slides do. */
export class Confirmation {
  #samples: Sample[] = [];
  #taken = 0;
  #seconds = 0;
  #waiting?: { frame: Frame; view: Picture; isCutTo: boolean };

  constructor(
    private readonly text: TextDetector,
    private readonly report?: Report,
  ) {}

  /** Without a view, nothing has changed. Gives the reason if this still confirms the screen. */
  async watch(seen: { frame: Frame; view: Picture } | undefined, seconds: number): Promise<string | undefined> {
    const [before, isSparse] = [this.#waiting, seconds - this.#seconds >= MOMENT_SECONDS];
    this.#seconds = seconds;
    if (!seen) return before && this.#read(before);
    const isCutTo = !before || areUnrelated(before.frame, seen.frame);
    this.#waiting = { ...seen, isCutTo };
    if (!before) return undefined;
    if (isSparse) return (await this.#read({ ...before, isCutTo: false })) ?? this.#read({ ...seen, isCutTo: false });
    // A lecturer who never rests must not keep the slide behind them from counting.
    const steady = QUARTERS.filter((quarter) => !hasMoved(before.frame, seen.frame, quarter)).length;
    return steady > 0 ? this.#read({ ...before, isCutTo: before.isCutTo && steady === QUARTERS.length }) : undefined;
  }

  async #read({
    frame,
    view,
    isCutTo,
  }: {
    frame: Frame;
    view: Picture;
    isCutTo: boolean;
  }): Promise<string | undefined> {
    const last = this.#samples.at(-1);
    const isResting = this.#taken >= EAGER_SAMPLES && last && this.#seconds - last.seconds < REST_SECONDS;
    if (isResting || (last && !hasMoved(last, frame, WHOLE))) return undefined;
    const sample: Sample = { ...frame, isCutTo, lines: await findWriting(view, this.text) };
    const written = this.#samples.filter(({ lines }) => lines.length > 0);
    const gained = Math.max(0, ...written.map((earlier) => measureNewWriting(earlier, sample)));
    this.#taken++;
    this.#samples = [...this.#samples, sample].slice(-SAMPLES_KEPT);
    const pictures = countPictures(this.#samples);
    this.report?.scores({ lines: sample.lines.length, 'new writing': gained, pictures });
    if (gained >= NEW_WRITING) return 'its writing has changed';
    return pictures >= PICTURES ? `it has cut between ${pictures} still pictures` : undefined;
  }
}

/** The length of the lines that were not there before, and not behind anybody. */
function measureNewWriting(earlier: Sample, later: Sample): number {
  const people = [...earlier.people, ...later.people];
  const { width, height } = earlier.grey;
  const wasThere = (line: Box): boolean =>
    SHAKE.some((x) =>
      SHAKE.some((y) => {
        const before = cutOut(earlier.grey, { ...line, left: line.left + x / width, top: line.top + y / height });
        return correlateDetail(cutOut(later.grey, line), before, DETAIL) >= SAME_LINE;
      }),
    );
  const fresh = later.lines.filter((line) => people.every((box) => measureCover(line, box) < 0.3) && !wasThere(line));
  return sum(fresh.map((line) => line.width));
}

/** Somebody who has gone elsewhere leaves some part of the picture as it was. */
const areUnrelated = (a: Frame, b: Frame): boolean =>
  QUARTERS.every((quarter) => measureChange(a, b, quarter) >= CUT) &&
  correlateDetail(a.grey, b.grey, DETAIL) < SAME_PICTURE;

function countPictures(samples: readonly Sample[]): number {
  const unlike: Sample[] = [];
  for (const sample of samples.filter(({ isCutTo }) => isCutTo)) {
    if (unlike.every((other) => areUnrelated(other, sample))) unlike.push(sample);
  }
  return unlike.length;
}
