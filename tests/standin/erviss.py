"""ERVISS's two files, with invented figures in their real layout."""

RATES_HEADER = "survtype,countryname,yearweek,indicator,age,value"
TESTS_HEADER = (
    "survtype,countryname,yearweek,pathogen,pathogentype,pathogensubtype,indicator,age,value"
)


def rates_file(rates):
    """`rates` has Spain's at 65+, by week. Another country and another age stand beside each."""
    lines = [RATES_HEADER]
    for week, rate in sorted(rates.items(), reverse=True):
        lines += [
            f"SARI syndromic,Malta,{week},SARIrate,65+,999",
            f"SARI syndromic,Spain,{week},SARIrate,65+,{rate}",
            f"SARI syndromic,Spain,{week},SARIrate,total,{rate / 4:.1f}",
        ]
    return "\n".join(lines) + "\n"


def positivity_file(weeks, influenza=30, rsv=10, covid=2):
    """With a row for a subtype, which counts some of influenza's detections again."""
    lines = [TESTS_HEADER]
    shares = {
        "Influenza,Influenza,total": influenza,
        "RSV,RSV,RSV": rsv,
        "SARS-CoV-2,SARS-CoV-2,SARS-CoV-2": covid,
    }
    for week in weeks:
        start = f"SARI virological,Spain,{week}"
        for pathogen, share in shares.items():
            figures = {"detections": 2 * share, "positivity": share, "tests": 200}
            lines += [f"{start},{pathogen},{name},total,{value}" for name, value in figures.items()]
        lines.append(f"{start},Influenza,Influenza A,A(H3),detections,total,7")
    return "\n".join(lines) + "\n"


def files():
    """What the stand-in serves at first, by path."""
    rates = {"2024-W01": 80, "2024-W02": 70.5}
    return {
        "/erviss/SARIRates.csv": rates_file(rates),
        "/erviss/SARITestsDetectionsPositivity.csv": positivity_file(rates),
    }
