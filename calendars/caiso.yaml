# The calendar of the California ISO's CRR markets, and the one that crr uses unless it is given another.
# After an edit, `crr calendar plan 2027-03 --calendar FILE` checks the whole file and shows the new dates.
format: 1
name: California ISO
zone: America/Los_Angeles

# Every hour that is not on-peak is off-peak. HE7, the hour ending at 7, is 06:00 to 07:00.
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
  observed:                       # a Saturday holiday stays where it is
    Sunday: Monday after

seasons:
  - January to March
  - April to June
  - July to September
  - October to December

# BD1 is a month's first business day. A new holiday here moves every later step of its month.
business-days:
  days: Monday to Friday
  holidays:
    New Year's Day: January 1
    Martin Luther King Jr. Day: third Monday of January
    Washington's Birthday: third Monday of February
    Memorial Day: last Monday of May
    Juneteenth: June 19 from 2021
    Independence Day: July 4
    Labor Day: first Monday of September
    Columbus Day: second Monday of October
    Veterans Day: November 11
    Thanksgiving: fourth Thursday of November
    Day after Thanksgiving: day after fourth Thursday of November
    Christmas: December 25
    # Office move: 2027-04-09     # a holiday that comes only once
  observed:
    Saturday: Friday before
    Sunday: Monday after

# A step may have its own: `opens` and `closes` for a window, `at` for any other.
times:
  windows-open: 08:00
  windows-close: 17:00
  steps-due: 08:00
  results-due: 15:00

# The process for month M, of year Y. "day 20" is the 20th or, if that is no business day, the next one.
# A step waits for all that it needs; a window counts once it has closed. "of M-1" and "of Y" name another process.
monthly:
  migration-window:     { when: M-2 BD1 to day 20 }
  forecast-load-window: { when: M-2 BD7 to BD8 }
  fnm-v0:               { when: M-2 BD13 }
  load-migration:       { when: close of migration-window, needs: [load-migration of M-1] }
  eligibility:          { when: M-1 BD2,  needs: [forecast-load-window, load-migration, auction-results of Y] }
  fnm-v1:               { when: M-1 BD4,  needs: [fnm-v0] }
  fnm-v2:               { when: M-1 BD6,  needs: [fnm-v1] }

  tier-1-window:        { when: M-1 BD8,  needs: [eligibility, fnm-v2] }
  tier-1-run:           { when: close of tier-1-window }
  tier-1-results:       { when: M-1 BD10, needs: [tier-1-run] }
  set-aside:            { when: M-1 BD11, needs: [tier-1-results] }
  fnm-v3:               { when: M-1 BD11, needs: [set-aside] }

  tier-2-window:        { when: M-1 BD12, needs: [fnm-v3] }
  tier-2-run:           { when: close of tier-2-window }
  tier-2-results:       { when: M-1 BD14, needs: [tier-2-run] }

  auction-window:       { when: M-1 BD15 to BD16, needs: [tier-2-results] }
  auction-run:          { when: close of auction-window }
  auction-results:      { when: M-1 BD17, needs: [auction-run] }

  settlement:           { when: M+1 BD5,  needs: [auction-results] }

# The process for year Y. Eligibility counts the load that has migrated by 1 August, which is September's process's run.
annual:
  historical-load-window: { when: July Y-1 BD1 to BD15 }
  credit-margins:         { when: August Y-1 BD5 }
  eligibility:            { when: August Y-1 BD15, needs: [historical-load-window, load-migration of September Y-1] }
  fnm:                    { when: September Y-1 BD4 }
  existing-rights:        { when: September Y-1 BD8, needs: [fnm] }

  tier-1-window:
    when: September Y-1 BD9 to BD11
    needs: [eligibility, fnm, existing-rights, credit-margins 30 days before, tier-3-results of Y-1]
  tier-1-run:             { when: close of tier-1-window }
  tier-1-results:         { when: September Y-1 BD14, needs: [tier-1-run] }

  long-term-window:       { when: September Y-1 BD16 to BD18, needs: [tier-1-results] }
  long-term-run:          { when: close of long-term-window }
  long-term-results:      { when: October Y-1 BD1, needs: [long-term-run] }

  tier-2-window:          { when: October Y-1 BD3 to BD5, needs: [long-term-results] }
  tier-2-run:             { when: close of tier-2-window }
  tier-2-results:         { when: October Y-1 BD8, needs: [tier-2-run] }
  set-aside:              { when: October Y-1 BD9, needs: [tier-2-results] }

  tier-3-window:          { when: October Y-1 BD11 to BD13, needs: [set-aside] }
  tier-3-run:             { when: close of tier-3-window }
  tier-3-results:         { when: October Y-1 BD16, needs: [tier-3-run] }

  auction-window:         { when: November Y-1 BD3 to BD5, needs: [tier-3-results, credit-margins] }
  auction-run:            { when: close of auction-window }
  auction-results:        { when: November Y-1 BD9, needs: [auction-run] }

# Steps that one process has at another time. They keep their needs, and a run follows its window.
exceptions:
  # 2027-03:
  #   auction-window:  { when: 2027-02-23 to 2027-02-24, closes: 12:00 }
  #   auction-results: { when: 2027-02-25 }
