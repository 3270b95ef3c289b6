namespace CrrScheduler.Market.Settlement;

/// <summary>A constraint's month. Its shortfall is that of its short hours; what other hours leave over is surplus.</summary>
/// <param name="Collected">Shadow price × day-ahead flow.</param>
/// <param name="Owed">Shadow price × the CRRs' net flow.</param>
public sealed record ConstraintAccount(
    string Constraint,
    int Hours,
    decimal Collected,
    decimal Owed,
    decimal Shortfall
);

/// <summary>
/// In an hour in which a constraint collects less than it owes, the CRRs that flow with it share the difference.
/// </summary>
/// <param name="Shares">For each position. They add up to the constraints' shortfalls, to the cent.</param>
public sealed record Shortfalls(IReadOnlyList<ConstraintAccount> Constraints, IReadOnlyList<decimal> Shares)
{
    public decimal Rent => Constraints.Sum(constraint => constraint.Collected);

    /// <param name="flows">Made for these constraints' limits, in this order.</param>
    public static Shortfalls Of(IReadOnlyList<DayAheadConstraint> constraints, ConstraintFlows flows)
    {
        var accounts = new List<ConstraintAccount>();
        var charges = new double[flows.Positions];
        foreach (var (limit, constraint) in constraints.Index())
        {
            var hours = constraint
                .Hours.Zip(flows.On(limit, constraint.Hours.Select(hour => hour.Hour)), (hour, flow) =>
                    (
                        hour.Hour,
                        flow.With,
                        Collected: hour.ShadowPrice * hour.Flow,
                        Owed: hour.ShadowPrice * (decimal)flow.Net
                    )
                )
                .ToList();
            var lacking = hours.FindAll(hour => hour.Owed > hour.Collected);
            flows.Charge(
                limit,
                lacking.ConvertAll(hour => (hour.Hour, (double)(hour.Owed - hour.Collected) / hour.With)),
                charges
            );
            accounts.Add(
                new ConstraintAccount(
                    constraint.Title,
                    hours.Count,
                    Cents.Round(hours.Sum(hour => hour.Collected)),
                    Cents.Round(hours.Sum(hour => hour.Owed)),
                    Cents.Round(lacking.Sum(hour => hour.Owed - hour.Collected))
                )
            );
        }

        var weights = Array.ConvertAll(charges, charge => (decimal)charge);
        return new Shortfalls(accounts, Cents.Split(accounts.Sum(account => account.Shortfall), weights));
    }
}
