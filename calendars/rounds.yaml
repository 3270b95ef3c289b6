# An invented market that allocates nothing. It sells each year in four rounds, and each month in one.
# yaml-language-server: $schema=calendar.schema.json
format: 1
name: Auction rounds
zone: America/New_York

on-peak:
  days: Monday to Friday
  hours: HE8 to HE23
  holidays:
    New Year's Day: January 1
    Memorial Day: last Monday of May
    Independence Day: July 4
    Labor Day: first Monday of September
    Thanksgiving: fourth Thursday of November
    Christmas: December 25
  observed: { Sunday: Monday after }

seasons: January to December

business-days:
  days: Monday to Friday
  holidays:
    New Year's Day: January 1
    Good Friday: 2 days before Easter
    Memorial Day: last Monday of May
    Independence Day: July 4
    Labor Day: first Monday of September
    Thanksgiving: [fourth Thursday of November, day after fourth Thursday of November]
    Christmas: December 25
  observed: { Saturday: Friday before, Sunday: Monday after }

times: { windows-open: "08:00", windows-close: "17:00", steps-due: "08:00", results-due: "15:00" }

# Each round offers a quarter of the capacity, and what earlier rounds did not sell.
annual:
  credit-margins:    { when: September Y-1 BD1 }
  fnm:               { when: September Y-1 third Monday }

  auction-1-window:  { when: October Y-1 first Tuesday to Thursday, share: 25%, needs: [fnm, credit-margins] }
  auction-1-run:     { when: close of auction-1-window }
  auction-1-results: { when: 2 BD after auction-1-run }

  auction-2-window:  { when: 1 BD after auction-1-results to 2 BD later, share: 25% }
  auction-2-run:     { when: close of auction-2-window }
  auction-2-results: { when: 2 BD after auction-2-run }

  auction-3-window:  { when: 1 BD after auction-2-results to 2 BD later, share: 25% }
  auction-3-run:     { when: close of auction-3-window }
  auction-3-results: { when: 2 BD after auction-3-run }

  auction-4-window:  { when: 1 BD after auction-3-results to 2 BD later, share: 25% }
  auction-4-run:     { when: close of auction-4-window }
  auction-4-results: { when: 2 BD after auction-4-run }

monthly:
  fnm-v2:            { when: 5 BD before auction-window }
  auction-window:    { when: M-1 second Tuesday to Thursday, needs: [fnm-v2, auction-4-results of Y] }
  auction-run:       { when: close of auction-window }
  auction-results:   { when: 5 BD after auction-run }

rules:
  capacity: { annual: 90% }
  credit: { annual-minimum: 250000 }
