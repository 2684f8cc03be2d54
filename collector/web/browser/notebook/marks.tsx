import type { MarksShape } from '../../../server/api/shapes.js';

interface Props {
  marks: MarksShape;
  page: { width: number; height: number };
  style?: Record<string, string>;
}

/** Frames words on a picture that is fitted whole into the same box. */
export const Marks = ({ marks, page: { width, height }, style }: Props) => (
  <svg class="marks" viewBox={`0 0 ${width} ${height}`} style={style} aria-hidden="true">
    {marks.map((box) => (
      <rect key={box.join()} x={box[0] * width} y={box[1] * height} width={box[2] * width} height={box[3] * height} />
    ))}
  </svg>
);
