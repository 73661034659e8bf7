/** How many days the Slack window holds by default, and the most that any setting takes. */
export const DAYS = { slack: 7, most: 36_500 };
