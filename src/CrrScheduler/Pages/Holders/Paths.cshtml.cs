using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Positions;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Holders;

[Menu("Paths", 41)]
internal sealed class PathsPage(PathHistories histories, OwnPositions positions, MarketInputs inputs) : SitePage
{
    [FromQuery]
    public string? Source { get; set; }

    [FromQuery]
    public string? Sink { get; set; }

    [FromQuery]
    public string? Tou { get; set; }

    [FromQuery]
    public string? Hedge { get; set; }

    [FromQuery]
    public int? Months { get; set; }

    public IEnumerable<string> Locations { get; private set; } = [];

    /// <summary>Null until a path is named.</summary>
    public PathHistory? History { get; private set; }

    /// <summary>What the visitor holds on it, either way, from today on.</summary>
    public List<Position> Held { get; private set; } = [];

    /// <summary>What is wrong with the path that was named.</summary>
    public IReadOnlyList<Fault> Mistakes { get; private set; } = [];

    private PathQuery Wanted =>
        new(Source ?? "", Sink ?? "", Tou ?? Table.Text(Calendar.TimesOfUse.All[0]), Hedge, Months);

    public static BarChart ChartOf(PathHistory history)
    {
        (string Name, Func<PathMonth, decimal?> Value)[] all =
        [
            ("Annual auction", month => month.SeasonPrice),
            ("Monthly auction", month => month.MonthPrice),
            ("Paid", month => month.Paid),
        ];
        var series = Array.FindAll(all, each => history.Months.Any(month => each.Value(month) is not null));
        return new BarChart(
            "Auction prices against what the path paid",
            [.. series.Select(each => each.Name)],
            [
                .. history.Months.Select(month => new BarRow(
                    month.Month.Title,
                    [.. series.Select(each => each.Value(month))]
                )),
            ],
            value => Show.Money(value)
        )
        {
            Note = "Dollars a MW for the month",
        };
    }

    public async Task<IActionResult> OnGetCsvAsync()
    {
        var history = await Wanted.ReadAsync(histories);
        return Download.Csv($"{history.Source}-{history.Sink}-{Table.Text(history.Tou)}", history.Table());
    }

    protected override async Task LoadAsync()
    {
        try
        {
            var map = new LocationMap(await inputs.ModelAsync());
            Locations = map.Sources.Union(map.Sinks).Order(StringComparer.Ordinal);
            History = (Source ?? Sink) is null ? null : await Wanted.ReadAsync(histories);
        }
        catch (BadInputException refusal)
        {
            Mistakes = refusal.Faults;
        }

        if (History is not null && ActsFor is { } holder)
        {
            var path = new HeldPath(History.Source, History.Sink, History.Tou, History.Hedge).EitherWay();
            Held =
            [
                .. (await positions.FromAsync(holder.Id, Today))
                    .Where(each => HeldPath.Of(each).EitherWay() == path)
                    .OrderBy(each => each.Term.Start),
            ];
        }
    }
}
