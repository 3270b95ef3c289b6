using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Reports;
using CrrScheduler.Market.Settlement;

namespace CrrScheduler.Files.Settlement;

/// <summary>Statements and reports as commands print them and pages offer them.</summary>
public static class SettlementTables
{
    public static Table Lines(IEnumerable<StatementLine> lines) =>
        Table.Of("holder,charge,source,sink,mw,hedge,tou,start,end,detail,amount", lines, line =>
            [
                line.Holder,
                line.Charge,
                line.Path?.Source,
                line.Path?.Sink,
                line.Path?.Mw,
                line.Path?.Hedge,
                line.Path?.Tou,
                line.Path?.Start,
                line.Path?.End,
                line.Detail,
                line.Amount,
            ]
        );

    public static Table Metrics(IEnumerable<AllocationMetrics> metrics) =>
        Table.Of(
            "lse,lap,nominated_value,awarded_value,proration_ratio,payments,peak_load_mw,payments_per_peak_mw,crr_based_charges,"
                + "crr_based_ratio,crr_and_resource_based_charges,crr_and_resource_based_ratio,"
                + "resource_based_charges,resource_based_ratio",
            metrics,
            each =>
                [
                    each.Lse,
                    each.Lap,
                    each.NominatedValue,
                    each.AwardedValue,
                    each.ProrationRatio,
                    each.Payments,
                    each.PeakLoadMw,
                    each.PaymentsPerPeakMw,
                    each.CrrBasedCharges,
                    each.CrrBasedRatio,
                    each.CrrAndResourceBasedCharges,
                    each.CrrAndResourceBasedRatio,
                    each.ResourceBasedCharges,
                    each.ResourceBasedRatio,
                ]
        );
}
