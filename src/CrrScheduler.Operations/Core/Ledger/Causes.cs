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

    public static bool IsGridChange(string cause) =>
        cause.StartsWith(Merchant, StringComparison.Ordinal) || cause.StartsWith(Retirement, StringComparison.Ordinal);
}
