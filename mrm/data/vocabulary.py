"""The trade's words for columns and levels, as patterns over the lower-case words of a name."""

import re
import unicodedata
from functools import lru_cache

DEFAULT = (
    "default(?:s|ed|er)?|dflt|defaut|ausfall|ausgefallen|impago|impagado|inadimplente|wanbetaling|bad"
    "|(?:charged?|chg) ?offs?|(?:write|written) ?offs?|castigado|npl|npe|non ?performing|insolven(?:t|cy)"
    "|bankrupt(?:cy)?|foreclos(?:ed|ure)|incumplimiento|geku(?:e)?ndigt"
)
ARREARS = (
    r"delinq\w*|dlq\w*|dpd|late|overdue|arrears|past ?due|derog\w*|collections?|mora|moroso|distress(?:ed)?"
)
GOOD = (
    "good|performing|(?:fully )?paid(?: in full| off)?|repaid|pif|p i f|solvent|creditworthy|creditability"
    "|kreditwue?rdig|getilgt|pagado|splacony"
)
NOT = "no|not|non|never|kein|nicht"
OPEN = "current|grace|issued|open|active|pending|progress|indeterminate|unknown"
CLOSED = "closed|completed|settled|matured|prepaid|cancell?ed|cured"
PROBABILITY = r"pd|prob|proba|probabili(?:ty|dad|dade|te|ta)|\w*wahrscheinlichkeit|prawdopodobienstwo"
POINTS = "score|points|scorecard|puntaje|puntuacion|pontuacao|punteggio|punkt(?:e|zahl|y|owa|acja)"
ESTIMATE = (
    f"{PROBABILITY}|pred|predicted|prediction|est|estimated?|expected|model|forecast|hat"
    "|prognos[ei]|prognoza|schae?tzung|estimad[oa]"
)
REALISED = "reali[sz]ed|actual|observed|obs|final"
BUREAU = "fico|bureau|cb|vantage|schufa|cibil|experian|equifax|transunion|ext|external"
PAST = f"prev|previous|prior|past(?! due)|hist|history|historical|before|since|file|pub|public|{BUREAU}"
QUANTITY = "cnt|count|num|number|n|nb|times|amt|amount|sum|total|bal|balance|days|mths|months|share|ratio"
ID = (
    "id|key|uuid|guid|ref|reference|identifier"
    "|(?:loan|account|acct|acc|contract|facility|customer|client) (?:no|nr|number)"
    "|^(?:account|acct|contract|agreement|konto|vertrag|cuenta|customer|client|borrower|obligor)$"
    "|(?:konto|vertrags|kunden)(?:nummer|nr)"
)
BORROWER = "customer|cust|client|borrower|obligor|debtor|member|counterparty|company|firm|kunde|ticker|symbol"
SNAPSHOT = "snapshot|reference|ref|obs|observation|reporting|as of|stichtag|rating"
ORIGINATION = (
    "issued?|orig|origination|originated|granted|application|applied|approval|decision|booked|opened|start"
    "|disburse\\w+|loan date"
)
PERIOD = "time|period|year|yr|fy|month|mth|quarter|qtr|vintage|cohort"
CALENDAR = f"^(?:(?:{ORIGINATION}|{SNAPSHOT}|first|mat|fiscal) )?(?:{PERIOD})$"
OF_THE_END = r"settle\w+|payoff|paid off|cured?|hardship"
OF_SERVICING = (
    r"total (?:pymnt|payments?|paid|repaid|received|rec)|(?:last|next) (?:pymnt|payment|pmt)|out prncp"
    "|payments? (?:made|received)|(?:principal|interest) (?:payments|paid|repaid|received)|paid to date"
    "|(?:customer|borrower) payments|(?:collection|late) (?:fees?|costs?)"
)
DRAWN = "drawn|balance|bal|outstanding|utili[sz]ed"
LIMIT = "limit|commitment|committed|credit line"
AT_DEFAULT = f"{DEFAULT}|ead|final|end"
PROTECTED = "sex|gender|geschlecht|sexe|race|ethnic\\w*|religion|disab\\w+"
RISKIER = (
    f"{ARREARS}|pd|(?:int|interest) rate|interest|apr|util\\w*|dti|ltv|debt ?inc|debt ratio|leverage"
    "|inq|inquiries|enquiries|duration|zins(?:satz)?|oprocentowanie|interes|interet|juros"
)
"""Drivers that raise the risk of default wherever they are found."""
SAFER = "fico|vantage|cibil|(?:credit|bureau) score|income|inc|savings|tenure|roa"


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """`chargeOff_Date2` becomes `charge off date 2`."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", plain)).lower()


def says(text: str, pattern: str) -> bool:
    """Whether whole words of the text match the pattern."""
    return bool(re.search(rf"\b(?:{pattern})\b", words_of(text)))


def made_of(*patterns: str) -> str:
    """A pattern for a name that has no other words than these, and numbers."""
    word = f"(?:{'|'.join(patterns)}|\\d+)"
    return f"^{word}(?: {word})*$"
