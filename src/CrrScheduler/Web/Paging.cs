using CrrScheduler.Files.Tables;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Web;

/// <summary>Which part of a list is wanted, from <c>?page=2&amp;pageSize=100</c>. An API route names it as a parameter.</summary>
internal sealed record Paging(int Page, int PageSize)
{
    public const int UsualSize = 50;
    public const int LargestSize = 1000;

    public int Skip => (Page - 1) * PageSize;

    public static Paging Of(HttpRequest request) =>
        new(Read(request, "page", 1, int.MaxValue / LargestSize), Read(request, "pageSize", UsualSize, LargestSize));

    public static ValueTask<Paging> BindAsync(HttpContext http) => ValueTask.FromResult(Of(http.Request));

    /// <param name="ordered">In an order without ties, so that no row is on two pages.</param>
    public async Task<Paged<T>> TakeAsync<T>(IQueryable<T> ordered) =>
        new(await ordered.Skip(Skip).Take(PageSize).ToListAsync(), Page, PageSize, await ordered.CountAsync());

    public Paged<T> Take<T>(IReadOnlyCollection<T> all) =>
        new([.. all.Skip(Skip).Take(PageSize)], Page, PageSize, all.Count);

    private static int Read(HttpRequest request, string name, int usual, int most) =>
        request.Query[name].ToString() switch
        {
            "" => usual,
            var text when int.TryParse(text, out var number) && number >= 1 && number <= most => number,
            _ => throw new BadHttpRequestException($"{name} must be a whole number from 1 to {most}."),
        };
}

/// <summary>Where a page stands in its list: the model of the <c>_Pager</c> partial.</summary>
internal abstract record Paged(int Page, int PageSize, int Total);

internal sealed record Paged<T>(IReadOnlyList<T> Items, int Page, int PageSize, int Total)
    : Paged(Page, PageSize, Total)
{
    public static Paged<T> Empty { get; } = new([], 1, Paging.UsualSize, 0);

    public Paged<TResult> Select<TResult>(Func<T, TResult> map) => new([.. Items.Select(map)], Page, PageSize, Total);
}

internal static class Addresses
{
    public static string AddressWith(this HttpRequest request, params (string Name, object? Value)[] changes)
    {
        var query = QueryHelpers.ParseQuery(request.QueryString.Value);
        foreach (var (name, value) in changes)
        {
            if (value is null)
                query.Remove(name);
            else
                query[name] = Table.Text(value);
        }

        return (request.PathBase + request.Path).Add(QueryString.Create(query));
    }
}
