# An invented market with no annual process and no load migration. Each month has three tiers, two auction rounds, and
# steps of the desk's own.
# yaml-language-server: $schema=calendar.schema.json
format: 1
name: Three tiers
zone: America/Los_Angeles

on-peak:
  days: Monday to Saturday
  hours: HE7 to HE22
  holidays:
    New Year's Day: January 1
    Memorial Day: last Monday of May
    Independence Day: July 4
    Labor Day: first Monday of September
    Thanksgiving: fourth Thursday of November
    Christmas: December 25
  observed: { Sunday: Monday after }

seasons: [January to March, April to June, July to September, October to December]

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
  forecast-load-window: { when: M-2 BD7 to BD8 }
  credit-margins:       { when: M-2 BD10 }
  outage-plans:         { wait-for: outages, when: M-2 last BD }
  eligibility:          { when: M-1 BD1, needs: [forecast-load-window] }
  fnm-v2:               { when: M-1 BD1, needs: [outage-plans] }

  model-sign-off:
    task: Compare the released model with the outage list.
    when: 1 BD after fnm-v2

  # Each tier's share of the eligible quantity adds to those before it, and what they did not award passes on.
  tier-1-window:        { when: M-1 BD3, share: 50%, needs: [eligibility, model-sign-off] }
  tier-1-run:           { when: close of tier-1-window }
  tier-1-results:       { when: 1 BD after tier-1-run }
  tier-2-window:        { when: 1 BD after tier-1-results, share: 25% }
  tier-2-run:           { when: close of tier-2-window }
  tier-2-results:       { when: 1 BD after tier-2-run }
  set-aside:            { when: 1 BD after tier-2-results }
  tier-3-window:        { when: 1 BD after set-aside, share: 25% }
  tier-3-run:           { when: close of tier-3-window }
  tier-3-results:       { when: 1 BD after tier-3-run }

  collateral-reminder:
    notice: Collateral for this month's auction must reach the ISO before you bid.
    when: 3 BD before auction-window

  auction-window:       { when: M-1 BD11 to BD12, share: 80%, needs: [tier-3-results, credit-margins] }
  auction-run:          { when: close of auction-window }
  auction-results:      { when: 1 BD after auction-run }
  auction-2-window:     { when: 1 BD after auction-results to 1 BD later, share: 20% }
  auction-2-run:        { when: close of auction-2-window }
  auction-2-results:    { when: 1 BD after auction-2-run }
