# An invented market in central Europe, with three seasons and a shorter peak: a start for a calendar of your own.
# yaml-language-server: $schema=calendar.schema.json
format: 1
name: Example market
zone: Europe/Berlin

on-peak:
  days: Monday to Friday
  hours: HE9 to HE20
  holidays:
    New Year: 1 January
    Easter: [Good Friday, Easter Monday]
    Christmas: [25 December, 26 December]

seasons: [January to April, May to August, September to December]

business-days:
  days: Monday to Friday
  holidays:
    New Year: 1 January
    Easter: [Good Friday, Easter Monday]
    Christmas: [25 December, 26 December]

times: { windows-open: 09:00, windows-close: 12:00, steps-due: 09:00, results-due: 16:00 }

monthly:
  migration-window:     { when: M-2 BD1 to day 15 }
  forecast-load-window: { when: M-2 BD1 to day 15 }
  fnm-v0:               { when: M-2 BD10 }
  load-migration:       { when: close of migration-window, needs: [load-migration of M-1] }
  eligibility:          { when: M-1 BD1, needs: [forecast-load-window, load-migration, auction-results of Y] }
  fnm-v1:               { when: M-1 BD1, needs: [fnm-v0] }
  fnm-v2:               { when: M-1 BD3, needs: [fnm-v1] }
  tier-1-window:        { when: M-1 BD5, needs: [eligibility, fnm-v2] }
  tier-1-run:           { when: close of tier-1-window }
  tier-1-results:       { when: M-1 BD5, needs: [tier-1-run] }
  set-aside:            { when: M-1 BD6, needs: [tier-1-results] }
  fnm-v3:               { when: M-1 BD6, needs: [set-aside] }
  tier-2-window:        { when: M-1 BD7, needs: [fnm-v3] }
  tier-2-run:           { when: close of tier-2-window }
  tier-2-results:       { when: M-1 BD7, needs: [tier-2-run] }
  auction-window:       { when: M-1 BD9 to BD10, needs: [tier-2-results] }
  auction-run:          { when: close of auction-window }
  auction-results:      { when: M-1 BD11, needs: [auction-run] }

annual:
  historical-load-window: { when: September Y-1 BD1 to BD10 }
  credit-margins:         { when: September Y-1 BD1 }
  eligibility:            { when: September Y-1 BD15, needs: [historical-load-window] }
  fnm:                    { when: October Y-1 BD1 }
  existing-rights:        { when: October Y-1 BD2, needs: [fnm] }
  tier-1-window:          { when: October Y-1 BD4, needs: [eligibility, fnm, existing-rights] }
  tier-1-run:             { when: close of tier-1-window }
  tier-1-results:         { when: October Y-1 BD5, needs: [tier-1-run] }
  long-term-window:       { when: October Y-1 BD7, needs: [tier-1-results] }
  long-term-run:          { when: close of long-term-window }
  long-term-results:      { when: October Y-1 BD8, needs: [long-term-run] }
  tier-2-window:          { when: October Y-1 BD10, needs: [long-term-results] }
  tier-2-run:             { when: close of tier-2-window }
  tier-2-results:         { when: October Y-1 BD11, needs: [tier-2-run] }
  set-aside:              { when: October Y-1 BD12, needs: [tier-2-results] }
  tier-3-window:          { when: October Y-1 BD13, needs: [set-aside] }
  tier-3-run:             { when: close of tier-3-window }
  tier-3-results:         { when: October Y-1 BD14, needs: [tier-3-run] }
  auction-window:         { when: November Y-1 BD1 to BD3, needs: [tier-3-results, credit-margins] }
  auction-run:            { when: close of auction-window }
  auction-results:        { when: November Y-1 BD5, needs: [auction-run] }
