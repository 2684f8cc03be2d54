// Where `setup` and the units put things.
export const DATA_FOLDER = '/var/lib/tafelbild';
export const CONFIG_FILE = '/etc/tafelbild/device.yaml';
export const SETUP_PICTURES = '/run/tafelbild-setup';
/** Where the boot partition is: on Raspberry Pi OS since 12, and elsewhere. */
export const BOOT_FOLDERS = ['/boot/firmware', '/boot'];
export const COLLECTOR_FOLDER = '/var/lib/tafelbild-collector';

// In the data folder: the room as it was confirmed or last surveyed, what the collector has set, and the trained models.
export const LAST_ROOM_FILE = 'room.yaml';
export const REMOTE_SETTINGS_FILE = 'settings.json';
export const MODEL_FOLDER = 'models';
