using System.Text;
using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Load;
using CrrScheduler.Files.Prices;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Prices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Import;
using NodaTime;

namespace CrrScheduler.Simulation.Starting;

/// <summary>A folder that an import takes, made from a bare network. All but the network itself is a starting point.</summary>
internal sealed class StartingFolder(DerivedGrid grid, MarketCalendar calendar, Instant now)
{
    /// <summary>Enough days for margins even in a time of use that has only weekends.</summary>
    private const int PricedMonths = 8;

    /// <summary>Paths between other locations take the stand-in margin, so a few of each kind will do.</summary>
    private const int PricedOfAKind = 3;

    private const int ForecastMonths = 6;

    private readonly ExampleParticipants examples = new(grid, calendar);
    private readonly LocalDate thisMonth = calendar.DateOf(now).With(DateAdjusters.StartOfMonth);

    /// <summary>The month that the example files are for.</summary>
    public ProcessId NextMonth => MonthPrices.MonthOf(thisMonth).Next;

    /// <summary>The first annual process that has not begun, which has no awards to renew.</summary>
    private int FirstYear =>
        Enumerable
            .Range(thisMonth.Year + 1, 5)
            .First(year => calendar.Plan(ProcessId.Annual(year)).All(step => step.Start >= now));

    public IEnumerable<InputFile> Files()
    {
        var tous = calendar.SlotsOf(NextMonth).Select(slot => slot.Tou).ToList();
        var forecast = new Term(NextMonth.Term.Start, thisMonth.PlusMonths(ForecastMonths + 1).PlusDays(-1));
        return
        [
            Text(MarketFolder.ReadMe, ReadMe(forecast)),
            Text(MarketFolder.Rules, $$"""{ "firstYear": { "year": {{FirstYear}} } }"""),
            .. ModelFiles
                .Write(grid.Model)
                .Files.Select(file => file with { Name = $"{MarketFolder.Model}/{file.Name}" }),
            Csv(MarketFolder.Participants, ParticipantFiles.Table(examples.All)),
            Csv(
                MarketFolder.VerifiedSources,
                VerifiedSourceFile.Table(examples.VerifiedSources(Term.OfYear(FirstYear)))
            ),
            Csv(
                MarketFolder.Collateral,
                CreditHistory.CollateralTable(
                    examples.All.Select(each => KeyValuePair.Create(each.Id, examples.Collateral))
                )
            ),
            .. MonthPrices
                .MonthsOf(new Term(thisMonth.PlusMonths(-PricedMonths), thisMonth.PlusDays(-1)))
                .Select(month =>
                    Csv($"{MarketFolder.Prices}/simulated-{month}.csv", DayAheadFile.TableOf(PricesOf(month)))
                ),
            .. ExampleParticipants.Lses.Select(lse => new InputFile(
                $"{MarketFolder.Examples}/{lse}-forecast.csv",
                examples.Load(lse, forecast)
            )),
            .. ExampleParticipants.Lses.Select(lse =>
                Csv($"{MarketFolder.Examples}/{lse}-nominations.csv", examples.Nominations(lse, tous))
            ),
            Csv($"{MarketFolder.Examples}/{ExampleParticipants.Trader}-bids.csv", examples.Bids(tous)),
        ];
    }

    private static InputFile Csv(string name, Table table) => new(name, CsvFile.WriteForPeople(table));

    private static InputFile Text(string name, string text) => new(name, Encoding.UTF8.GetBytes(text + "\n"));

    /// <summary>Load is dear and generation cheap, by a few dollars that change from day to day.</summary>
    private MonthPrices PricesOf(ProcessId month)
    {
        var prices = new MonthPrices(calendar, month);
        var locations = new LocationMap(grid.Model);
        foreach (
            var location in locations
                .Laps.Take(PricedOfAKind)
                .Concat(locations.OfType(LocationType.Hub).Take(PricedOfAKind))
        )
        {
            var sign = locations.TypeOf(location) == LocationType.Lap ? 1 : -1;
            var random = StableSeed.For(ExampleParticipants.Seed, "example prices", location, month);
            var cents = prices
                .Hours.Select(hour => hour.Date)
                .Distinct()
                .ToDictionary(day => day, _ => sign * random.Next(-50, 200));
            var hourly = prices.Open(location);
            foreach (var (at, hour) in prices.Hours.Index())
                hourly[at] = cents[hour.Date] * (MonthPrices.PerDollar / 100);
        }
        return prices;
    }

    private string ReadMe(Term forecast) =>
        $"""
            # A starting point

            `crr init` made this folder from a bare network. Only the network is yours. The rest is derived or simulated, so that a
            month can be tried at once: replace it before anyone's money depends on it.

            | part | what it is | for a real market |
            |---|---|---|
            | `model/pnodes.csv` | a node at each bus with a generator or a load | your pricing nodes, with the interties |
            | `model/apnodes.csv` | a LAP and a hub for each area, and a sub-LAP for each zone of an area that has several, spread by the file's MW | your aggregates; `crr factors` derives factors from history |
            | `model/`, the other tables | only the interfaces and contingencies that came with the network{(
                grid.StandInRating is null ? "" : ", and made-up ratings, since it had none"
            )} | yours: without contingencies, too much is awarded |
            | `participants.csv` | two example LSEs and a trader | your participants, with the distribution companies |
            | `collateral.csv` | simulated dollars | what each holder has posted |
            | `prices/` | simulated day-ahead prices, from which the import posts margins | OASIS files for 36 months; delete these |
            | `rules.json`, `verified-sources.csv` | {FirstYear} is the first annual process, with simulated contracts | your first year and sources, or else `holdings.csv` |
            | `examples/` | forecasts for {forecast}, nominations and bids; an import does not read them | delete it |

            To try it, in a data folder that you can throw away: `crr import . --data ../trial`, then `crr ready --data ../trial`.
            """;
}
