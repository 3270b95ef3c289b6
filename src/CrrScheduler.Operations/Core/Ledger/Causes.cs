using CrrScheduler.Market.Markets;

namespace CrrScheduler.Operations.Core.Ledger;

/// <summary>How the cause of a publication begins, where it is not a market's name.</summary>
internal static class Causes
{
    public const string Import = "IMPORT_";
    public const string Trade = "TRADE_";
    public const string Migration = "LOAD_MIGRATION_";
    public const string Handover = "HANDOVER_";
    public const string Merchant = "MERCHANT_";
    public const string Retirement = "RETIREMENT_";

    public static CauseKind KindOf(string cause) =>
        cause.StartsWith(Trade, StringComparison.Ordinal) ? CauseKind.Trade
        : cause.StartsWith(Migration, StringComparison.Ordinal) ? CauseKind.Migration
        : cause.StartsWith(Handover, StringComparison.Ordinal) ? CauseKind.Handover
        : cause.StartsWith(Merchant, StringComparison.Ordinal) ? CauseKind.Merchant
        : cause.StartsWith(Retirement, StringComparison.Ordinal) ? CauseKind.Retirement
        : MarketName.TryParse(cause, out _) ? CauseKind.Market
        : CauseKind.Import;
}

internal enum CauseKind
{
    Market,
    Trade,
    Migration,
    Handover,
    Merchant,
    Retirement,

    /// <summary>History that was made elsewhere.</summary>
    Import,
}
