export { chosenTimeZone, readSettings, type Settings } from './settings.js';
