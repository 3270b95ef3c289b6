using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.AfterMarket.LoadMigration;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Web;
using Microsoft.Extensions.Primitives;

namespace CrrScheduler.Api;

/// <summary>
/// A participant's request that replaces or retracts something. A route that names it as a parameter honours
/// <c>If-Match</c> and <c>If-None-Match</c>, whose tags are the versions on receipts.
/// </summary>
internal sealed class Submission(HttpContext http)
{
    private const string Any = "*";

    private readonly List<string> _match = TagsOf(http.Request.Headers.IfMatch);
    private readonly bool _onlyIfNew = TagsOf(http.Request.Headers.IfNoneMatch) switch
    {
        [] => false,
        [Any] => true,
        _ => throw new BadHttpRequestException("If-None-Match must be *."),
    };

    public Caller Caller { get; } = Caller.Of(http.User)!;

    private VersionGuard Guard => http.RequestServices.GetRequiredService<VersionGuard>();

    public static ValueTask<Submission> BindAsync(HttpContext http) => ValueTask.FromResult(new Submission(http));

    /// <summary>A draft that is still there shows that nothing was submitted after it, so its tag will do too.</summary>
    public async Task<Portfolio> OnPortfolioAsync(MarketName market, string name, Func<Task<Portfolio>> change) =>
        Tagged(
            await Guard.PortfolioAsync(
                market,
                Caller.ParticipantId,
                name,
                Expecting(live => live.Submitted, live => [live.Submitted, live.Draft]),
                change
            )
        );

    public async Task<Portfolio> OnDraftAsync(MarketName market, string name, Func<Task<Portfolio>> change) =>
        Tagged(
            await Guard.PortfolioAsync(
                market,
                Caller.ParticipantId,
                name,
                Expecting(live => live.Draft, live => [live.Draft ?? live.Submitted]),
                change
            )
        );

    public async Task<LoadSubmission> OnLoadAsync(ProcessId process, Func<Task<LoadSubmission>> change) =>
        new VersionTag(http.Response).Of(
            await Guard.LoadAsync(
                process,
                Caller.ParticipantId,
                Expecting(live => live.Submitted, live => [live.Submitted]),
                change
            )
        );

    public async Task<MigrationFiling> OnFilingAsync(Func<Predicate<int?>, Task<MigrationFiling>> change)
    {
        var expected = Expecting(live => live.Submitted, live => [live.Submitted]);
        return new VersionTag(http.Response).Of(await change(version => expected?.Invoke(new(version)) != false));
    }

    private Portfolio Tagged(Portfolio receipt) =>
        receipt.State is PortfolioState.Submitted or PortfolioState.Draft
            ? new VersionTag(http.Response).Of(receipt)
            : receipt;

    private Predicate<LiveVersions>? Expecting(Func<LiveVersions, int?> replaced, Func<LiveVersions, int?[]> current) =>
        _match.Count == 0 && !_onlyIfNew
            ? null
            : live =>
                (!_onlyIfNew || replaced(live) is null)
                && (
                    _match.Count == 0
                    || current(live).OfType<int>().Any(version => _match.Contains(Any) || _match.Contains($"{version}"))
                );

    // A proxy that compresses marks a tag as weak, and a shell eats its quotes. Neither changes the version.
    private static List<string> TagsOf(StringValues header) =>
        header.Count == 0
            ? []
            :
            [
                .. $"{header}"
                    .Split(',', StringSplitOptions.TrimEntries)
                    .Select(tag => tag.Replace("W/", "", StringComparison.Ordinal).Trim('"')),
            ];
}

/// <summary>A route that names this as a parameter gives a version as its <c>ETag</c>.</summary>
internal sealed class VersionTag(HttpResponse response)
{
    public static ValueTask<VersionTag> BindAsync(HttpContext http) =>
        ValueTask.FromResult(new VersionTag(http.Response));

    public Portfolio Of(Portfolio portfolio) => Tagged(portfolio, portfolio.Version);

    public LoadSubmission Of(LoadSubmission load) => Tagged(load, load.Version);

    public MigrationFiling Of(MigrationFiling filing) => Tagged(filing, filing.Version);

    private T Tagged<T>(T receipt, int version)
    {
        response.Headers.ETag = $"\"{version}\"";
        return receipt;
    }
}
