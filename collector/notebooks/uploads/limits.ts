/** The web page checks this too, before it sends the file. */
export const MAX_UPLOAD_MEGABYTES = 100;
/** More than the weeks of a year. */
export const MAX_COURSE_DECKS = 60;
