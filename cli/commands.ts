import type { Command } from 'commander';

interface Entry {
  summary: string;
  load: () => Promise<{ define: (command: Command) => void }>;
}

/** By the headings of the help. */
export const commands: Record<string, Record<string, Entry>> = {
  Recordings: {
    demo: { summary: 'draw a lecture, make its notebook and serve it', load: () => import('./commands/demo.js') },
    run: { summary: 'turn a recording into a notebook', load: () => import('./commands/run.js') },
    search: {
      summary: "find words on a notebook's pages, handwritten too",
      load: () => import('./commands/search.js'),
    },
    calibrate: {
      summary: 'survey a room, and say whether it can be read',
      load: () => import('./commands/calibrate.js'),
    },
    detect: { summary: 'find the people, boards and screens in stills', load: () => import('./commands/detect.js') },
    dewarp: { summary: 'write the views of stills as PNG', load: () => import('./commands/dewarp.js') },
  },
  'The device': {
    setup: { summary: 'take a new board to a running service', load: () => import('./commands/setup.js') },
    doctor: { summary: 'check a device, and say how to fix it', load: () => import('./commands/doctor.js') },
    room: { summary: 'open the page for aiming the camera from a phone', load: () => import('./commands/room.js') },
    daemon: { summary: 'run the device in a hall', load: () => import('./commands/daemon.js') },
    start: { summary: 'start a lecture', load: () => import('./commands/start.js') },
    stop: { summary: 'stop the lecture', load: () => import('./commands/stop.js') },
    mark: { summary: 'mark this moment as important', load: () => import('./commands/mark.js') },
    pause: { summary: 'take no stills until the lecture is resumed', load: () => import('./commands/pause.js') },
    resume: { summary: 'go on after a pause', load: () => import('./commands/resume.js') },
    status: { summary: 'show what the device is doing', load: () => import('./commands/status.js') },
  },
  'The collector': {
    collector: {
      summary: 'receive lectures from the halls and serve their notebooks',
      load: () => import('./commands/collector.js'),
    },
    pull: { summary: 'fetch notebooks from a collector', load: () => import('./commands/pull.js') },
    enrol: { summary: "give a hall's device its credentials", load: () => import('./commands/enrol.js') },
    revoke: { summary: "take a device's credentials back", load: () => import('./commands/revoke.js') },
    mosquitto: {
      summary: 'write the passwords and the ACL for a Mosquitto broker',
      load: () => import('./commands/mosquitto.js'),
    },
    course: {
      summary: 'issue and withdraw course links, and hold notebooks',
      load: () => import('./commands/course.js'),
    },
    backup: { summary: "copy a collector's data while it runs", load: () => import('./commands/backup.js') },
    restore: { summary: 'make a data folder from a backup', load: () => import('./commands/restore.js') },
  },
  'Teaching it a hall': {
    train: { summary: 'learn board states or objects from labels', load: () => import('./commands/train.js') },
    model: { summary: 'send a trained model to halls, or take it back', load: () => import('./commands/model.js') },
    labels: { summary: 'convert labels, and import pictures to label', load: () => import('./commands/labels.js') },
    pipeline: { summary: 'check and import labelling pipelines', load: () => import('./commands/pipeline.js') },
    batch: { summary: "work through BilderSkript's list of lectures", load: () => import('./commands/batch.js') },
  },
  'The archive': {
    archive: {
      summary: "query a term's lectures, and extend their model",
      load: () => import('./commands/archive.js'),
    },
  },
};
