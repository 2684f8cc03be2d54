function toneAt(tones: usize, address: usize): f64 {
  return <f64>load<f32>(tones + ((<usize>load<u8>(address)) << 2));
}

function measureRise(tones: usize, at: usize, step: usize): f64 {
  return inline.always(toneAt(tones, at + step)) - inline.always(toneAt(tones, at - step));
}

/**
 * Sobel's gradient of the channel that changes most, for the pixels from `first` to before `end` of a colour picture
 * whose levels count as the floats in `tones`. `slopes` gets its length in `units`, in 16 bits. From a length of `least`,
 * `ways` gets its direction in 255ths of a turn, from 1 on.
 */
export function colourGradient(
  colour: usize,
  width: usize,
  first: usize,
  end: usize,
  tones: usize,
  least: f64,
  units: f64,
  slopes: usize,
  ways: usize,
): void {
  const row = 3 * width;
  for (let pixel = first; pixel < end; pixel++) {
    let at: usize = 0;
    // Most pixels lie on no edge, which their four nearest neighbours tell.
    let steepest = reinterpret<i64>(least);
    for (let channel = colour + 3 * pixel; channel < colour + 3 * pixel + 3; channel++) {
      const sum =
        abs(inline.always(measureRise(tones, channel, 3))) + abs(inline.always(measureRise(tones, channel, row)));
      // Positive floats are ordered as their bits are, and those are chosen between without a branch.
      const rough = reinterpret<i64>(sum);
      at = select<usize>(channel, at, rough > steepest);
      steepest = select<i64>(rough, steepest, rough > steepest);
    }
    if (at === 0) continue;
    const falling = inline.always(measureRise(tones, at, row + 3));
    const rising = inline.always(measureRise(tones, at, 3 - row));
    const x = (falling + rising + 2 * inline.always(measureRise(tones, at, 3))) / 8;
    const y = (falling - rising + 2 * inline.always(measureRise(tones, at, row))) / 8;
    const steepness = sqrt(x * x + y * y);
    store<u16>(slopes + 2 * pixel, <u16>(units * steepness));
    if (steepness >= least)
      store<u8>(ways + pixel, ((<i32>floor((255 * Math.atan2(y, x)) / (2 * Math.PI) + 0.5) + 254) % 255) + 1);
  }
}
