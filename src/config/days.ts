/** How many days the Slack window and the archive hold by default, and the most that any setting takes. */
export const DAYS = { slack: 7, history: 365, most: 36_500 };
