const MAIL_PROVIDER =
  /^(?:gmail|googlemail|outlook|hotmail|live|msn|yahoo|ymail|aol|icloud|me|mac|proton|protonmail|pm|fastmail|hey|zoho|gmx|web|t-online|orange|free|mail|yandex|qq|163|126|naver)\.\w{2,3}(?:\.\w\w)?$/;

export const domainOf = (address = ""): string => address.slice(address.indexOf("@") + 1);

/** An address there says nothing of a company. */
export const isMailProvider = (domain: string): boolean => MAIL_PROVIDER.test(domain);
