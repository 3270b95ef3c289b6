using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>Keeps the holdings of a market that exists already private, and lets a receipt state its bids' exposure.</summary>
[DbContext(typeof(CrrDb))]
[Migration("20261224191700_PublishingAndExposure")]
internal sealed class PublishingAndExposure : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder)
    {
        // A new market has no row yet.
        migrationBuilder.AddColumn<bool>("publishes_by_default", "market_state", type: "boolean", defaultValue: false);
        migrationBuilder.AddColumn<decimal>("exposure", "portfolios", type: "numeric", nullable: true);
    }

    protected override void Down(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.DropColumn("publishes_by_default", "market_state");
        migrationBuilder.DropColumn("exposure", "portfolios");
    }
}
