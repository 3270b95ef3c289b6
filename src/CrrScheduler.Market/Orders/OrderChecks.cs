using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Market.Orders;

/// <summary>What nominations and bids must both satisfy.</summary>
internal static class OrderChecks
{
    public static IEnumerable<string> Identity(string id, string orderedBy, string participant, OrderRules rules)
    {
        if (string.IsNullOrWhiteSpace(id))
            yield return "an order needs an id";
        else if (id.Length > rules.MaxIdLength)
            yield return $"an id has at most {rules.MaxIdLength} characters, and this has {id.Length}";
        else if (id.Any(char.IsControl) || id != id.Trim())
            yield return "an id may not hold a line break or other control character, nor start or end with a space";
        if (orderedBy != participant)
            yield return $"the order names participant '{orderedBy}', but is submitted by {participant}";
    }

    public static IEnumerable<string> KnownLocations(string source, string sink, LocationMap locations) =>
        from end in new[] { (Role: "source", Name: source), (Role: "sink", Name: sink) }
        where locations.TypeOf(end.Name) is null
        select $"{end.Role} '{end.Name}' is not a location in the network model";

    /// <summary>A CRR's id is made from its order's, so an id may appear once in a clearing.</summary>
    public static IEnumerable<Fault> RepeatedIds<T>(IEnumerable<Placed<Order<T>>> orders, Func<T, string> id) =>
        from same in orders.GroupBy(order => (order.Value.Period, order.Value.Tou, Id: id(order.Value.Value)))
        where !string.IsNullOrWhiteSpace(same.Key.Id)
        from repeat in same.Skip(1)
        select new Fault(
            repeat.Place,
            $"id '{same.Key.Id}' is already used for {repeat.Value.Clearing()}, at {same.First().Place}"
        );

    /// <summary>The place of the order that takes the running total over the limit, or null where all of them fit.</summary>
    public static string? FirstOver<T>(IEnumerable<Placed<Order<T>>> orders, Func<T, Mw> mw, Mw limit)
    {
        var total = Mw.Zero;
        foreach (var order in orders)
        {
            total += mw(order.Value.Value);
            if (total > limit)
                return order.Place;
        }

        return null;
    }

    /// <summary>Whether a quantity can be summed against a limit: one that cannot has a fault of its own.</summary>
    public static bool InRange(this Mw mw, OrderRules rules) => mw > Mw.Zero && mw.Value <= rules.MaxMw;

    /// <summary>"2027_M03 on-peak".</summary>
    public static string Clearing<T>(this Order<T> order) => $"{order.Period} {order.Tou.InWords()}";
}
