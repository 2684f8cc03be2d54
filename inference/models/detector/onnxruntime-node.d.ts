// Version 1.17.0 was published without its declarations. It exports what this dependency of it does.
declare module 'onnxruntime-node' {
  import * as runtime from 'onnxruntime-common';

  export default runtime;
}
