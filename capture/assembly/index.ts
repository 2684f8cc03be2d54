// AssemblyScript, compiled by build/kernels.ts. Kernels allocate nothing, and may overrun a block by less than 64 bytes.
export { copyBlocks, unstuff } from './jpeg-crop';
export { boxBlur, halve, resize, toGrey } from './pixels';
export { remap } from './remap';
