import type { PageState } from '../messages.js';
import type { Send } from './device.js';

function describeTest({ isWorking, text, isListening, heard }: PageState['gpio']): string {
  if (!isWorking) return `Neither can be used: ${text}.`;
  if (isListening) return 'Press the button now. This starts no lecture.';
  if (heard) return `The button works: that was a ${heard}.`;
  return 'The LED blinks twice and rests while this page is open. In its test it stays lit for 3 seconds.';
}

export function ButtonTest({ gpio, send }: { gpio: PageState['gpio']; send: Send }) {
  return (
    <section class="card stack">
      <h2>Button and LED</h2>
      <p class="small" role="status">
        {describeTest(gpio)}
      </p>
      <div class="row">
        <button type="button" disabled={!gpio.isWorking} onClick={() => send('POST', 'button')}>
          Test the button
        </button>
        <button type="button" disabled={!gpio.isWorking} onClick={() => send('POST', 'led')}>
          Test the LED
        </button>
      </div>
    </section>
  );
}
