"""The trade's words for columns and levels, as patterns over the lower-case words of a name."""

DEFAULT = (
    "default(?:s|ed|er)?|dflt|defaut|ausfall|ausgefallen|impago|impagado|inadimplente|wanbetaling|bad"
    "|(?:charged?|chg) ?offs?|(?:write|written) ?offs?|castigado|npl|npe|non ?performing|insolven(?:t|cy)"
    "|bankrupt(?:cy)?|foreclos(?:ed|ure)"
)
ARREARS = (
    r"delinq\w*|dlq\w*|dpd|late|overdue|arrears|past ?due|derog\w*|collections?|mora|moroso|distress(?:ed)?"
)
GOOD = (
    "good|performing|(?:fully )?paid(?: in full| off)?|repaid|pif|p i f|solvent|creditworthy|creditability"
    "|kreditwurdig|pagado"
)
NOT = "no|not|non|never|kein|nicht"
OPEN = "current|grace|issued|open|active|pending|progress|indeterminate|unknown"
CLOSED = "closed|completed|settled|matured|prepaid|cancell?ed|cured"
ESTIMATE = "pd|prob|proba|probability|pred|predicted|prediction|est|estimated?|expected|model|forecast|hat"
REALISED = "reali[sz]ed|actual|observed|obs|final"
BUREAU = "fico|bureau|cb|vantage|schufa|cibil|experian|equifax|transunion|ext|external"
PAST = f"prev|previous|prior|past(?! due)|hist|history|historical|before|since|file|pub|public|{BUREAU}"
QUANTITY = "cnt|count|num|number|n|nb|times|amt|amount|sum|total|bal|balance|days|mths|months|share|ratio"
ID = "id|key|uuid|guid|ref|reference|identifier|(?:loan|account|contract|customer|client) (?:no|nr|number)"
BORROWER = "customer|cust|client|borrower|obligor|debtor|member|counterparty|company|firm|kunde|ticker|symbol"
SNAPSHOT = "snapshot|reference|ref|obs|observation|reporting|as of|stichtag|rating"
ORIGINATION = (
    "issued?|orig|origination|originated|granted|application|applied|approval|decision|booked|opened|start"
    "|disburse\\w+|loan date"
)
PERIOD = "time|period|year|yr|fy|month|mth|quarter|qtr|vintage|cohort"
CALENDAR = f"^(?:(?:{ORIGINATION}|{SNAPSHOT}|first|mat|fiscal) )?(?:{PERIOD})$"
PROTECTED = "sex|gender|geschlecht|sexe|race|ethnic\\w*|religion|disab\\w+"
RISKIER = (
    f"{ARREARS}|pd|(?:int|interest) rate|interest|apr|util\\w*|dti|ltv|debt ?inc|debt ratio|leverage"
    "|inq|inquiries|enquiries|duration"
)
"""Drivers that raise the risk of default wherever they are found."""
SAFER = "fico|vantage|cibil|(?:credit|bureau) score|income|inc|savings|tenure|roa"


def made_of(*patterns: str) -> str:
    """A pattern for a name that has no other words than these, and numbers."""
    word = f"(?:{'|'.join(patterns)}|\\d+)"
    return f"^{word}(?: {word})*$"
