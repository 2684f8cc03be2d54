import './aiming.css';
import { render } from 'preact';
import { useState } from 'preact/hooks';
import { ask, type Send, usePageState } from './device.js';
import { RoomPage } from './room-page.js';

function App() {
  const { state, isGone, reload } = usePageState();
  const [refusal, setRefusal] = useState<string>();
  const send: Send = async (method, path, body) => {
    setRefusal(undefined);
    const answer = await ask<{ id?: number }>(method, path, body).catch((error) => void setRefusal(error.message));
    await reload();
    return answer;
  };

  const problem = state && (refusal ?? state.problem);
  return (
    <>
      <header class="row apart">
        <h1>Aiming {state?.hall}</h1>
        {state && <span class="small">Closes in {Math.ceil(state.secondsLeft / 60)} min</span>}
      </header>
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
      <main class="stack">
        {isGone && (
          <p class="empty">
            The page has closed, or the device is out of reach. To open it again, hold the button for 5 seconds, or run{' '}
            <code>tafelbild room</code>.
          </p>
        )}
        {state?.needsPress && <p class="empty">Press the device's button once, to show that you are in the hall.</p>}
        {state && !state.needsPress && <RoomPage state={state} send={send} />}
      </main>
    </>
  );
}

// The token is used up, and need not stay in the browser's history.
history.replaceState(null, '', '/');
render(<App />, document.body);
