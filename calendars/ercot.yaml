# A monthly auction in the shape of ERCOT's, with its three times of use and its options. It is not ERCOT's own schedule:
# the bid and result dates follow second-hand ones for September to December 2026, and all other dates and times are ours.
#
# It leaves out:
#   - the long-term auctions, and the CRRs that are pre-assigned to municipal utilities and cooperatives
#   - bids for all hours of a month at once: each time of use clears by itself
#   - ERCOT's share of capacity, settlement points, bid limits, minimum option price, credit rules and fees
#   - its deration of CRR payments, and its way of sharing shortfalls and auction revenue
# For those, the market keeps the default rules, which are California's.
# yaml-language-server: $schema=calendar.schema.json
format: 1
name: ERCOT monthly auction
zone: America/Chicago

# ERCOT calls these PeakWD, PeakWE and Off-peak, and files may too.
on-peak:
  days: Monday to Friday
  hours: HE7 to HE22
  holidays:
    New Year's Day: January 1
    Memorial Day: last Monday of May
    Independence Day: July 4
    Labor Day: first Monday of September
    Thanksgiving: fourth Thursday of November
    Christmas: December 25
  observed: { Sunday: Monday after }

weekend-peak:
  days: [Saturday, Sunday, holidays]
  hours: HE7 to HE22

seasons: [January to June, July to December]

business-days:
  days: Monday to Friday
  holidays:
    New Year's Day: January 1
    Memorial Day: last Monday of May
    Independence Day: July 4
    Labor Day: first Monday of September
    Thanksgiving: [fourth Thursday of November, day after fourth Thursday of November]
    Christmas: December 25
  observed: { Saturday: Friday before, Sunday: Monday after }

times: { windows-open: "08:00", windows-close: "17:00", steps-due: "08:00", results-due: "15:00" }

monthly:
  credit-margins:  { when: 10 BD before auction-window }
  fnm-v2:          { when: 10 BD before auction-window }
  auction-window:  { when: M-1 second Tuesday to Thursday, needs: [fnm-v2, credit-margins] }
  auction-run:     { when: close of auction-window }
  auction-results: { when: 7 days after auction-run }

exceptions:
  2026-12:
    auction-window: { when: 2026-11-03 to 2026-11-05 }

rules:
  orders: { option-bids: true }
