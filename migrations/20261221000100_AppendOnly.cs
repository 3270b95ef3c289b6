using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>What was published stays: the database itself refuses to change or remove these tables' rows.</summary>
[DbContext(typeof(CrrDb))]
[Migration("20261221000100_AppendOnly")]
internal sealed class AppendOnly : Migration
{
    private static readonly string[] Tables =
    [
        "audit_log",
        "collateral",
        "endings",
        "files",
        "imported_auction_prices",
        "inputs",
        "known_transfers",
        "ledger",
        "load_submissions",
        "load_transfers",
        "margin_postings",
        "migration_filings",
        "migration_statements",
        "notices",
        "publications",
        "releases",
        "retired_nodes",
        "settlement_files",
        "settlements",
        "statements",
    ];

    protected override void Up(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.Sql("""
            CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                RAISE EXCEPTION '% only grows: % is refused', TG_TABLE_NAME, TG_OP USING ERRCODE = 'restrict_violation';
            END $$;
            """);
        foreach (var table in Tables)
            migrationBuilder.Sql(
                $"CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} EXECUTE FUNCTION refuse_change();");
    }

    protected override void Down(MigrationBuilder migrationBuilder) =>
        migrationBuilder.Sql("DROP FUNCTION refuse_change CASCADE;");
}
